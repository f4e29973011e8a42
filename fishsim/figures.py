"""Figures described as data, so that programs need not import matplotlib."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from fishsim.arrays import Floats


class Series(NamedTuple):
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    style: Literal["line", "dashed", "points", "joined", "bars", "best", "band"] = "line"
    upper: ArrayLike | None = None  # a band runs from y up to this
    colour: int | None = None  # series with the same number share a colour


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    from_zero: bool = True
    guides: Sequence[float] = ()  # heights of thin horizontal lines
    x_names: Sequence[str] = ()  # names for x = 1, 2, ...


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


class Bubbles(NamedTuple):
    """Circles with areas in proportion to `sizes[y, x]`."""

    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    sizes: Floats


Panel = Chart | Isopleths | Bubbles


class Sheet(NamedTuple):
    """Panels that belong on one page."""

    title: str
    panels: Sequence[Panel]
