"""Figures described as data, so that programs need not import matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from fishsim.arrays import Floats


@dataclass(frozen=True)
class Series:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    style: Literal["line", "dashed", "points", "joined", "bars", "best", "band"] = "line"
    upper: ArrayLike | None = None  # a band runs from y up to this
    colour: int | None = None  # series with the same number share a colour


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    from_zero: bool = True
    guides: Sequence[float] = ()  # heights of thin horizontal lines
    x_names: Sequence[str] = ()  # names for x = 1, 2, ...


@dataclass(frozen=True)
class Isopleths:
    """Contours of `values[y, x]`, and optionally of a second quantity over them."""

    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    values: Floats
    best: tuple[float, float, str] | None = None
    overlay: tuple[Floats, Sequence[float], str] | None = None  # values, levels, legend


@dataclass(frozen=True)
class Bubbles:
    """Circles with areas in proportion to `sizes[y, x]`."""

    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    sizes: Floats


Panel = Chart | Isopleths | Bubbles


@dataclass(frozen=True)
class Sheet:
    """Panels that belong on one page."""

    title: str
    panels: Sequence[Panel]
