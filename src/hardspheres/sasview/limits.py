"""Keeping a model's parameters where it has a solution, and telling the user of it.

SasView's default optimiser never terminates once it meets NaN, and a form factor may pass on a
volume fraction far above the user's. So a state with no solution is replaced by the nearest that
has one.
"""

import logging
import re
import sys
from time import monotonic

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from ..quadrature import LARGEST_Q
from ..sizes import Sizes
from ..state import Array, Floats, NoSolution
from ..theories import Structure, Theory
from ..theories.ranges import Range

# This is close packing, rounded down as in sasmodels' own structure factors.
MAX_VOLFRACTION = 0.74
HUGE = 1e80  # In place of infinity, which times 0 is NaN.
# In the zip the package has another name, so the logger's is spelled out.
_LOG = logging.getLogger("hardspheres.sasview")
# Chosen so that a fit of hundreds of steps logs a line or two, and a later fit logs its own.
_SECONDS_BETWEEN_REPEATS = 30
_last_logged: dict[str, float] = {}


def reduced_q(q: ArrayLike, radius: float | Array) -> Array:
    """|q| times the diameter: resolution smearing can reach past q = 0."""
    size = np.minimum(np.abs(state.as_floats(q, "q")), HUGE)
    return np.asarray(np.minimum(2 * size * np.minimum(radius, HUGE), LARGEST_Q))


def number(value: float, name: str) -> float:
    return state.one_number(state.as_floats(value, name), name)


def clamp(
    given: float | Array, name: str, limits: tuple[float, float], who: str = "the model"
) -> Floats:
    """The parameter's value or, with a warning, the nearer of its limits. NaN stays NaN."""
    value, (low, high) = state.as_floats(given, name), limits
    for extreme in state.extremes(value):
        if extreme < low or extreme > high:
            side, limit = ("below", low) if extreme < low else ("above", high)
            warn(
                f"{who} has no solution for {name} {side} {limit:.4g}. The curve is the one at "
                f"that limit, and a fit that ends at or {side} it has not determined {name}"
            )
    return value if isinstance(value, float) and low <= value <= high else np.clip(value, low, high)


def solve_nearest(theory: Theory, volfraction: float, sizes: Sizes | None = None) -> Structure:
    """Solve at this volfraction or, with a warning, at the limit that it has passed.

    The limit is sought only after a refusal, since it moves with the sizes and may be slow to find.
    """
    known = Range.of(theory, sizes)
    eta = min(max(volfraction, 0.0), MAX_VOLFRACTION)
    with state.quiet():
        try:
            fluid = theory.solve(eta=eta, sizes=sizes)
        except NoSolution:
            if (limit := known.limit_before(eta)) is None:
                raise
            fluid = theory.solve(eta=limit, sizes=sizes)
    clamp(volfraction, "volfraction", (fluid.eta, fluid.eta), theory.name)  # Warn if it moved.
    warn_if_untested(known, fluid.eta)
    return fluid


def warn_if_untested(known: Range, eta: float | Array) -> None:
    """Warn where the theory itself would, but in words that do not change with the trial state."""
    if known.warning(eta):
        where = f" for volfraction above {known.tested[1]:.4g}" if known.tested[1] else ""
        sizes = " at this polydispersity" if known.sizes else ""
        warn(f"{known.theory.name} is untested{where}{sizes}")


def warn(message: str) -> None:
    """Give a RangeWarning, and log it too, because SasView ignores Python's warnings.

    Leave the trial value out of the message, so that Python shows it once and not at every step.
    """
    if _logs_beyond_the_console():  # A script already sees the warning there.
        _log(message)
    # Python forgets which warnings it has shown when a filter is added, which these do when they
    # are first imported. The theories would import them a moment later.
    import scipy.interpolate
    import scipy.special  # noqa: F401

    # The plugin's copy of the package has another name, but should obey a filter on the usual one.
    category = getattr(sys.modules.get("hardspheres"), "RangeWarning", state.RangeWarning)
    state.warn(message, category)


def _logs_beyond_the_console() -> bool:
    """SasView logs to a window. In a script, sasmodels sets up a log that goes to the console."""
    loggers = (_LOG, logging.getLogger("hardspheres"), logging.root)
    handlers = [handler for logger in loggers for handler in logger.handlers]
    return any(getattr(handler, "stream", None) is not sys.stderr for handler in handlers)


def _log(message: str) -> None:
    """Log the message, unless one that differs only in its numbers was logged just now.

    A limit may move with another parameter, and so be a new number at each step of a fit.
    """
    wording = re.sub(r"-?\d[\d.]*(e[-+]?\d+)?", "", message)
    now = monotonic()
    if now - _last_logged.get(wording, -np.inf) >= _SECONDS_BETWEEN_REPEATS:
        _last_logged[wording] = now
        _LOG.warning(message)
