"""What the labels of a table's rows and columns say: a name, a year, an age or a plus group."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fishsim import limits
from fishsim.readers.fields import YEAR
from fishsim.readers.tables.spelled_numbers import season_of, year_of_date

_YEAR = re.compile(r"X?(-?[0-9]{1,5})(?:[.,]0{1,2}|\.0{4,})?|([12])[,. \u00a0\u202f']([0-9]{3})")
_FOOTNOTE = " *\u2020\u2021"
_PLUS = r"\+ ?(?:gp|group|grp)?|plus(?:[ _.]?(?:gp|group|grp))?|pg|p|(?:and|&|or)[ _.]?(?:older|over|above|up|more)"
_AGE = re.compile(
    r"(?:ages?[ _.-]?(?:group)?|[axc]|wr)?[ _.-]?(?P<from>>=|\u2265)? ?(?P<age>[0-9]{1,3})(?:[.,]0)?"
    rf"(?:[ -]?(?:wr|yrs?|years?)\b)?[ _]?(?P<plus>\(?(?:{_PLUS})\)?|\.)?",  # R turns 4+ into X4.
    re.IGNORECASE,
)
_UNNUMBERED_PLUS = re.compile(
    r"(?:age[ _.]?|X\.)?(?:\+ ?(?:gp|group|grp)?|plus[ _.-]?(?:gp|group|grp)?|pg|gp|older|> ?(?P<above>[0-9]{1,3}))",
    re.IGNORECASE,
)


def plain_name(header: str) -> str:
    """A header as it is matched: lower case, with words joined by underscores."""
    return re.sub(r"[^\w+]+", "_", header.casefold()).strip("_")


def bare_name(header: str) -> str:
    """The plain name, less any units in brackets."""
    return plain_name(re.sub(r"\s*[(\[][^)\]]*[)\]]$", "", header))


def year_of(cell: str) -> int | None:
    """The year that a number, a season or a date gives."""
    cell = cell.rstrip(_FOOTNOTE)
    match = _YEAR.fullmatch(cell)
    year = int(match[1] or match[2] + match[3]) if match else season_of(cell) or year_of_date(cell)
    return None if year is None or YEAR.complaint(year) else year


def year_in_header(label: str) -> int | None:
    return year_of(re.sub(r"^[A-Za-z_ .]{1,6}(?=[0-9]{4}$)", "", label) if not is_summary(label) else label)


def is_calendar_year(cell: str) -> bool:
    return 1000 <= (year_in_header(cell) or 0) <= 2999


def look_like_years(cells: Sequence[str]) -> bool:
    """Whether these are years of our era that never fall, and mostly rise by one. Sizes seldom do that."""
    years = [year_of(cell) or 0 for cell in cells]
    steps = [later - earlier for earlier, later in pairwise(years) if later != earlier]
    is_modern = all(1700 <= year <= 2300 for year in years)
    return is_modern and len(steps) > 1 and min(steps) > 0 and 2 * steps.count(1) > len(steps)


def is_summary(label: str) -> bool:
    """Whether a row or column of this name sums up the others."""
    words = "totals?|sum|means?|averages?|avg|median|geomean|fbar|gm|am|gmst|amst|all"
    return bool(re.search(rf"(?i)(?<![a-z])(?:{words})(?![a-z])", label))


class Age(NamedTuple):
    age: int
    is_plus_group: bool


def age_of(label: str) -> Age | None:
    match = _AGE.fullmatch(label.strip())
    if not match or int(match["age"]) > limits.AGE:
        return None
    return Age(int(match["age"]), bool(match["plus"] or match["from"]))


def is_age(label: str) -> bool:
    return bool(age_of(label) or _UNNUMBERED_PLUS.fullmatch(label))


def ages_of(labels: Sequence[str]) -> list[Age | None]:
    """The age of each label. One such as `+gp`, which has no number, comes after the oldest that has."""
    ages = [age_of(label) for label in labels]
    oldest = max((age.age for age in ages if age), default=None)
    for position, label in enumerate(labels):
        match = None if ages[position] or oldest is None else _UNNUMBERED_PLUS.fullmatch(label)
        if match and oldest is not None and int(match["above"] or oldest) - oldest in (0, 1):
            ages[position] = Age(oldest + 1, True)
    return ages
