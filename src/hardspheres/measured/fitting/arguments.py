"""What the user asked a fit for, and which values that holds fixed."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

from ... import state
from ..parameters import (
    OF_CHARGE,
    PARAMETERS,
    Additions,
    FitParameter,
    Values,
    is_true_or_false,
    is_used,
    parameters_of,
)

# True fits a parameter, False leaves it out, a number fixes it, and None leaves it to the table.
Setting: TypeAlias = bool | float | None


@dataclass(frozen=True, kw_only=True)
class FitArguments:
    """The keywords of `fit_intensity`, for the quantity "iq", or of `fit_structure_factor`."""

    quantity: str
    eta: float | None = None
    rho: float | None = None
    diameter: float | None = None
    radius: float | None = None
    spread: Setting = None
    core: Setting = None
    scale: Setting = None
    background: Setting = None
    shell: Setting = None
    upturn: Setting = None
    resolution: Setting = None
    charged: bool | None = None
    contact: Setting = None
    debye_length: Setting = None
    q_min: float | None = None
    q_max: float | None = None
    suggest: bool = True

    def __post_init__(self) -> None:
        """True and False are numbers to Python, and would pass for 1 and 0."""
        for name in ("eta", "rho", "diameter", "radius", "q_min", "q_max"):
            given = getattr(self, name)
            state.refuse_units(given, name)
            if not is_true_or_false(given):
                continue
            if name.startswith("q_"):
                raise ValueError(f"{name} must be a value of q, not {given}")
            if not given:
                raise ValueError(
                    f"{name} cannot be False. Give a number to fix it, or leave it out to fit it"
                )
            object.__setattr__(self, name, None)  # True fits it, as it does any parameter.

    def mentions(self, name: str) -> bool:
        """Whether the user has said anything of this, in any of its spellings."""
        spellings = {"eta": ("eta", "rho"), "diameter": ("diameter", "radius")}.get(name, (name,))
        return any(getattr(self, spelling, None) is not None for spelling in spellings)

    def adding(self, additions: Additions) -> "FitArguments":
        """These arguments and the additions. A charge takes the place of a core."""
        added = replace(self, **additions)  # type: ignore[arg-type]
        if "charged" in additions:
            return replace(added, core=None)
        return added

    def q_range(self) -> tuple[float, float]:
        """With no `q_min`, the range is open, so that no point is left out unasked."""
        low = _number_or(self.q_min, "q_min", 0.0)
        high = _number_or(self.q_max, "q_max", math.inf)
        if not 0 <= low < high:
            raise ValueError(f"q_min must be at least 0 and below q_max; got {low:g} and {high:g}")
        if self.q_min is None:
            return -math.inf, high
        return low, high

    def fixed(self) -> Values:
        """The values that are held fixed, with those of the terms that are left out."""
        self._check_the_charge()
        fixed = self._fixed_state()
        rest = [p for p in parameters_of(self.quantity) if p.name not in ("eta", "diameter")]
        for parameter in rest:
            name = parameter.name
            setting = self._setting_of(parameter, fixed)
            if not is_true_or_false(setting):
                fixed[name] = state.one_number(parameter.check(setting, name), name)
            elif not setting:
                fixed[name] = parameter.neutral
        for parameter in rest:
            if parameter.needs and is_used(parameter.name, fixed):
                self._free_what_is_needed(parameter, fixed)
        return fixed

    def _fixed_state(self) -> Values:
        """The density and the size, each of which can be given in two ways."""
        fixed = {}
        if self.mentions("eta"):
            fixed["eta"] = state.one_number(state.packing_fraction(self.eta, self.rho), "eta")
        if self.mentions("diameter"):
            size = state.sphere_diameter(self.diameter, self.radius)
            fixed["diameter"] = state.one_number(size, "diameter")
        return fixed

    def _setting_of(self, parameter: FitParameter, fixed: Values) -> bool | float:
        """What the user gave, or else whether the table has the parameter fitted."""
        given: Setting = getattr(self, parameter.name, None)
        state.refuse_units(given, parameter.name)
        if given is not None:
            return given
        if parameter.name in OF_CHARGE:
            return bool(self.charged)
        if parameter.belongs_to:
            return is_used(parameter.belongs_to, fixed)
        return self.quantity not in parameter.optional_in

    def _check_the_charge(self) -> None:
        if self.charged is not None and not is_true_or_false(self.charged):
            raise ValueError(
                f"charged is True or False, not {self.charged!r:.60}. To fix the repulsion, also "
                "give contact or debye_length"
            )
        for name in filter(self.mentions, OF_CHARGE):
            given = getattr(self, name)
            left_out = is_true_or_false(given) and not given
            if self.charged and left_out:
                raise ValueError(f"charged spheres need {name}: give a number, or leave it out")
            if not self.charged and not left_out:
                raise ValueError(f"{name} requires charged spheres: add charged=True (--charged)")

    def _free_what_is_needed(self, parameter: FitParameter, fixed: Values) -> None:
        needed = PARAMETERS[parameter.needs]
        if not self.mentions(needed.name):
            del fixed[needed.name]
        elif fixed.get(needed.name, 0) >= needed.neutral:
            raise ValueError(
                f"a {parameter.name} needs {needed.name} below {needed.neutral:g}, but it is "
                f"fixed at {fixed[needed.name]:g}. Leave {needed.name} out, and it is fitted"
            )


def _number_or(given: float | None, name: str, default: float) -> float:
    if given is None:
        return default
    return state.one_number(state.as_floats(given, name), name)
