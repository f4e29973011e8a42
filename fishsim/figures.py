"""Figures described as data, so that programs need not import matplotlib."""

import math
import os
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from fishsim.answers import UNNAMED
from fishsim.arrays import Floats
from fishsim.errors import InputError, Place, listing, quoted, suggestion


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
    x_most: float | None = None  # beyond which the axis does not follow the data
    y_most: float | None = None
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


class Look(NamedTuple):
    """What a user asks of a drawing."""

    name: str | None = None
    size: tuple[float, float] | None = None  # inches across and down
    dpi: float | None = None
    title: str | None = None  # in place of the figure's own; empty for none
    fits_phone: bool = False  # one panel, drawn narrow, so that its words can still be read on a small screen


_INCHES = {"in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4}
_SIZE = re.compile(r"([0-9]+\.?[0-9]*) *[x,\N{MULTIPLICATION SIGN}] *([0-9]+\.?[0-9]*) *(in|cm|mm)?")
_DATA_FILE = re.compile(r"(?i)(.*)\.(?:csv|tsv|txt|dat|xlsx|ya?ml)|(\S*[/\\]\S*)")
_CAPITALS = re.compile(r"\b(?:ssb|cpue|cv|se|sd|sst|rss|f|m)\b")
_MOST_PIXELS, _ROWS_IN_IMAGE, _PANELS_ON_PAGE = 100_000_000, 4, 6


def read_look(
    name: str | None, size: object, dpi: object, title: str | None, places: Sequence[str] = ("size", "dpi")
) -> Look:
    """`size` is a pair of inches, or text such as 17x12cm. `places` are what the user calls that and `dpi`."""
    inches, dots = None, None
    if size is not None:
        text = "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size)
        if not (match := _SIZE.fullmatch(text.strip().lower())):
            raise InputError(Place(places[0]), f"{quoted(text)} is not a size such as 7x5, in inches, or 17x12cm")
        inches = (float(match[1]) * _INCHES[match[3] or "in"], float(match[2]) * _INCHES[match[3] or "in"])
        if not (min(inches) >= 1.5 and max(inches) <= 50 and inches[1] <= 2 * inches[0]):
            raise InputError(
                Place(places[0]), "each side must be 1.5 to 50 inches, and the height at most twice the width"
            )
    if dpi is not None:
        if not (re.fullmatch(r"[0-9]+\.?[0-9]*", str(dpi)) and 30 <= (dots := float(str(dpi))) <= 2400):
            raise InputError(Place(places[1]), f"{quoted(str(dpi))} is not a number from 30 to 2400")
        if math.prod(inches or (10, 17 if name is None else 2)) * float(str(dpi)) ** 2 > _MOST_PIXELS:
            raise InputError(Place(places[1]), f"the image would pass {_MOST_PIXELS:,} pixels; draw it as SVG or PDF")
    return Look(name, inches, dots, title)


def spaced(key: str) -> str:
    """A column's name or a setting's key, as words."""
    return " ".join(re.sub(r"_|(?<=[a-z])\.(?=[a-z])", " ", key).split())


def plain_words(key: str) -> str:
    """The same, to open a label."""
    words = _CAPITALS.sub(lambda word: word[0].upper(), spaced(key))
    return words[:1].upper() + words[1:]


def plain_title(title: str) -> str:
    """An input with no title goes by its file, and a figure has only the words of that file's name."""
    match = _DATA_FILE.fullmatch(title)
    if match and (match[1] is not None or os.path.lexists(title)):  # 2019/20 and cod/haddock are no paths
        return plain_words(re.split(r"[/\\]", (match[1] or match[2] or "").rstrip("/"))[-1])
    return "" if title.startswith(UNNAMED) else title


def main_sheets(sheets: Sequence[Sheet]) -> list[Sheet]:
    """As many of the first panels as one image holds, two across."""
    kept, rows = [], _ROWS_IN_IMAGE
    for sheet in sheets:
        kept.append(Sheet(sheet.title, sheet.panels[: 2 * rows]))
        if (rows := rows - math.ceil(len(sheet.panels) / 2)) <= 0:
            break
    return kept


def in_pages(sheets: Sequence[Sheet]) -> list[Sheet]:
    size = _PANELS_ON_PAGE
    return [Sheet(title, panels[n : n + size]) for title, panels in sheets for n in range(0, len(panels), size)]


def numbered(names: Iterable[str]) -> list[str]:
    """The names that a user types. One that comes again, as for each run, is numbered from 2."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in (re.sub(r"\W", "_", name) for name in names):
        seen[name] += 1
        distinct.append(f"{name}_{seen[name]}" if seen[name] > 1 else name)
    return distinct


def named_panels(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """Each panel on a sheet of its own."""
    alone = [Sheet(sheet.title, [panel]) for sheet in sheets for panel in sheet.panels]
    return dict(zip(numbered(sheet.panels[0].name for sheet in alone), alone, strict=True))


def known_name(typed: str, names: Collection[str], asked_at: Place) -> str:
    name = typed.replace("-", "_")
    if name not in names:
        raise InputError(asked_at, f"there is no figure {quoted(typed)}; {suggestion(typed, names)}")
    return name


def chosen_sheets(sheets: list[Sheet], name: str | None, asked_at: Place) -> list[Sheet]:
    if name is None:
        return [sheet for sheet in sheets if sheet.panels]
    named = named_panels(sheets)
    return [named[known_name(name, named, asked_at)]]


def biomass_units(units: str | None) -> str:
    return units or "numbers \N{MULTIPLICATION SIGN} weight"


def rest_words(sheets: Sequence[Sheet], shown: Sequence[Sheet], how: str) -> str:
    """How to get the figures that an image leaves out, if there are any."""
    names, count = list(named_panels(sheets)), sum(len(sheet.panels) for sheet in shown)
    if count >= len(names):
        return ""
    others = f"A PDF holds them all, and {how} draws any other: {listing(names[count:], 10)}."
    return f"These are {count} of {len(names)} figures. {others}"
