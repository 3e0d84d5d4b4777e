"""The colours, dashes and labels of a family of curves: one for each theory and density."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import is_color_like
from matplotlib.lines import Line2D

from ..state import Array
from ..theories import BausColot, Theory
from . import legend, style


@dataclass(frozen=True)
class Appearance:
    """What the user asked for. `line` holds the keywords of matplotlib's Line2D."""

    offset: float = 0.0
    label: str | Sequence[str] | None = None
    legend: bool = True
    line: dict[str, Any] = field(default_factory=dict)

    def of_each(self, count: int) -> list[dict[str, Any]]:
        """The keywords for each of so many curves, checked before anything is drawn."""
        shared = normalize_kwargs(self.line, Line2D)
        lists = {}
        if (colour := shared.pop("color", None)) is not None:
            is_one = is_color_like(colour) or isinstance(colour, str)
            lists["color"] = [colour] * count if is_one else list(colour)
        if self.label is not None and not isinstance(self.label, str | int | float):
            lists["label"] = list(map(str, self.label))
        for name, items in lists.items():
            if len(items) != count:
                raise ValueError(
                    f"{name} has {len(items)} item(s), but there are {count} curve(s): one for "
                    "each density of the first theory, then of the second, and so on"
                )
        each = [shared | {name: items[k] for name, items in lists.items()} for k in range(count)]
        for keywords in each:
            Line2D([], [], **keywords)
        return each


def draw_family(
    ax: Axes,
    x: Array,
    curves: Sequence[Array],
    models: Sequence[Theory],
    states: Sequence[str],
    appearance: Appearance,
) -> tuple[list[Line2D], list[Any], str | None]:
    """Draw curves[k][j] for model k and state j. Returns the lines, and a legend's keys and title.

    With one density, the colour tells the theories apart. With several it tells the densities
    apart, and the dashes tell the theories apart.
    """
    earlier, earlier_labels = ax.get_legend_handles_labels()
    asked = appearance.of_each(len(models) * len(states))
    names = _names(models, appearance.label, [f", {text}" for text in states], earlier_labels)
    defaults = _looks(ax, models, len(states), len(earlier))
    needs_dashes = len(models) == 1 < len(states) and (appearance.legend or not appearance.offset)
    if needs_dashes and _are_alike(asked):  # With color="k", nothing else tells the curves apart.
        defaults = [style.dashes(j) for j in range(len(states))]
    is_named = appearance.label is not None
    lines = []
    for n, (k, j) in enumerate(product(range(len(models)), range(len(states)))):
        label = names[k] if is_named and len(states) == 1 else f"{names[k]}, {states[j]}"
        keywords = {"label": label} | defaults[n] | asked[n]
        lines.append(style.draw_curve(ax, x, curves[k][j], **keywords))
    by_state, by_model = lines[: len(states)], lines[:: len(states)]
    colours = [line.get_color() for line in lines]
    is_a_grid = len(states) == 1 or str(colours) == str(colours[: len(states)] * len(models))
    if earlier or len(lines) == 1 or "label" in asked[0] or not is_a_grid:
        return lines, ax.get_legend_handles_labels()[0], None
    if len(states) == 1:
        return lines, list(map(_like, by_model, names)), None if is_named else states[0]
    keys = list(map(_like, by_state, states))
    if len(models) == 1:
        return lines, [legend.key(names[0], ls="none"), *keys], None
    keys += [_like(line, name, color="0.2") for line, name in zip(by_model, names, strict=True)]
    return lines, keys, None


def _like(line: Line2D, label: str, **changes: Any) -> Line2D:
    key = legend.key(label)
    key.update_from(line)
    key.set(label=label, **changes)
    return key


def _are_alike(asked: list[dict[str, Any]]) -> bool:
    return all("color" in one and str(one["color"]) == str(asked[0]["color"]) for one in asked)


def _looks(ax: Axes, models: Sequence[Theory], states: int, earlier: int) -> list[dict[str, Any]]:
    """The keywords of each curve, where the call gives none."""
    looks = [style.THEORY_LOOKS.get(model.name) for model in models]
    # Where colour tells the models apart, keep to the dashes that `get_linestyle` can give back.
    patterns = style.DASHES if states > 1 else style.DASHES[:4]
    numbers = [(earlier + k) % len(patterns) for k in range(len(models))]
    own = [patterns.index(look.ls) for look in looks if look and look.ls in patterns]
    dashes = list(map(style.dashes, own if len(set(own)) == len(models) > 1 else numbers))
    if states > 1:
        by_state = style.series_looks(ax, states)
        if len(models) > 1:
            return [look | {"linestyle": "-"} | dash for dash in dashes for look in by_state]
        return [dashes[0] | look for look in by_state]
    equations = [getattr(getattr(model, "eos", None), "name", "") for model in models]
    wishes = [(a, style.EQUATION_LOOKS.get(b)) for a, b in zip(looks, equations, strict=True)]
    colours = style.colours_of(wishes, ax)
    return [dash | colour for dash, colour in zip(dashes, colours, strict=True)]


def _names(models: Sequence[Theory], label: object, ends: list[str], taken: list[str]) -> list[str]:
    """A different name for each theory. With any of the `ends`, none is a label that is `taken`."""
    if isinstance(label, str | int | float) and len(models) == 1:
        return [str(label)]
    labels = [model.label for model in models]
    paper = {k: model for k, model in enumerate(models) if type(model) is BausColot}
    if len({model.correction for model in paper.values()}) > 1:  # Then each says what it has.
        for k, model in paper.items():
            factor = f"correction {model.correction:g}"
            factor = "no correction" if model.correction == 1 else factor
            labels[k] = f"{model.name} ({model.eos.name}, {factor})"
    names: list[str] = []
    for name in map(style.proper_name, labels):
        unique, number = name, 1
        while unique in names or any(unique + end in taken for end in ends):
            number += 1
            unique = re.sub(r"\)?$", rf" {number}\g<0>", name, count=1)
        names.append(unique)
    return [f"{label}: {name}" for name in names] if isinstance(label, str) else names
