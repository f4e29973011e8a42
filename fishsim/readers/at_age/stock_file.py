"""What one file says of a whole stock: its quantities by year and age, and what it states beside them."""

from collections.abc import Mapping
from typing import NamedTuple

from fishsim.arrays import Floats
from fishsim.errors import Place
from fishsim.readers.at_age.age_table import AgeTable

AXES = ("unit", "area", "season", "iter")
# FLR's totals in weight, which it keeps at the age `all`, by slot.
TOTALS = {"catch": "total_catch", "landings": "landings", "discards": "discards"}


class InParts(NamedTuple):
    """One quantity, in every part of the stock."""

    table: AgeTable  # of the first part
    values: Floats  # [*AXES, year, age]; an axis has one entry if the quantity is the same along it
    units: str = ""


class StockParts(NamedTuple):
    """Quantities go by the names of `quantities.NAMES`, and by those of `TOTALS`."""

    place: Place
    quantities: Mapping[str, InParts]
    labels: Mapping[str, list[str]]  # along each of AXES
    columns: Mapping[str, str]  # what `--where` calls each of AXES


class StockFile(NamedTuple):
    place: Place
    tables: dict[str, AgeTable]  # named as in `StockParts`
    plus_group: bool | None = None  # None where the file does not say, as for the next three
    mean_f_ages: tuple[int, int] | None = None
    units: str | None = None  # of numbers x weight
    title: str | None = None
    iterations: Mapping[str, Floats] | None = None  # [iteration, year, age] for each of `tables`, which has the median
    groups: Mapping[str, Floats] | None = None  # [sex or area, year, age] for each of `tables`, if it has pooled those
