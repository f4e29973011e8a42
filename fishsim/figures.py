"""Figures described as data, so that programs need not import matplotlib."""

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from fishsim.arrays import Floats
from fishsim.errors import InputError, Place, quoted, suggestion


class Series(NamedTuple):
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    style: Literal["line", "dashed", "points", "joined", "bars", "best", "band", "ranges", "thin"] = "line"
    upper: ArrayLike | None = None  # a band, a range or a stacked bar runs from y up to this
    colour: int | None = None  # series with the same number share a colour


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    from_zero: bool = True
    guides: Sequence[float] = ()  # heights of thin horizontal lines
    x_names: Sequence[str] = ()  # names for x = 1, 2, ...
    name: str = ""  # by which a user picks it
    is_logarithmic: bool = False  # the y axis
    marks: Sequence[tuple[float, str]] = ()  # named values of x, as vertical lines
    y_most: float | None = None  # above which the axis does not follow the data
    stretches_low_x: bool = False  # a square-root axis, for risks, of which the small ones matter most
    has_quadrants: bool = False  # shaded about (1, 1), as a Kobe plot is


class Isopleths(NamedTuple):
    """Contours of `values[y, x]`, and optionally of a second quantity over them."""

    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    values: Floats
    best: tuple[float, float, str] | None = None
    overlay: tuple[Floats, Sequence[float], str] | None = None  # values, levels, legend
    name: str = ""


class Bubbles(NamedTuple):
    """Circles with areas in proportion to `sizes[y, x]`. Those below 0 are open."""

    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    sizes: Floats
    name: str = ""


Panel = Chart | Isopleths | Bubbles


class Sheet(NamedTuple):
    """Panels that belong on one page."""

    title: str
    panels: Sequence[Panel]


def named_panels(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """Each panel on a sheet of its own. A name that comes again, as for each run, is numbered from 2."""
    seen: Counter[str] = Counter()
    named = {}
    for sheet in sheets:
        for panel in sheet.panels:
            seen[panel.name] += 1
            named[panel.name + f"_{seen[panel.name]}" * (seen[panel.name] > 1)] = Sheet(sheet.title, [panel])
    return named


def chosen_sheets(sheets: list[Sheet], name: str | None, asked_at: Place) -> list[Sheet]:
    if name is None:
        return sheets
    named = named_panels(sheets)
    if name.replace("-", "_") not in named:
        raise InputError(asked_at, f"there is no figure {quoted(name)}; {suggestion(name, named)}")
    return [named[name.replace("-", "_")]]


def biomass_units(units: str | None) -> str:
    return units or "numbers \N{MULTIPLICATION SIGN} weight"
