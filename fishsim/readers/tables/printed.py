"""Numbers and labels as a paper prints them. `diff` and `reproduce` both read published figures through this."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, Self

from fishsim.readers.tables.labels import ages_of, bare_name, plain_name, year_of
from fishsim.readers.tables.rows import MEMORY, WORKBOOK
from fishsim.readers.tables.spelled_numbers import Mark, is_missing, plain_spelling, season_of
from fishsim.readers.tables.table import DataTable

UNIT = (
    r"(?i:%|per ?cent|[kmc]?[gm]|gms?|grams?|[km]?t|lbs?|oz|in|ft|tonnes?|tons?|pounds?|fish|eggs|thousands?|millions?"
    r"|billions?|y|yrs?|years?|months?|days?|h|\u00b0 ?[cf]?|/ ?(?:yr|year)|yr-1)\.?"
)
MONTH = r"(?i:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|t?ember|ober)?)\.?"
NOTE_IN_BRACKETS = r"\((?:[^\W\d_]|[*\u2020\u2021?])(?:[^\W\d_]|[*., ])*\)"  # (a), (a, b) or (est.)
_DASHES = "\u2010\u2011\u2012\u2013\u2014\u2212"
_CELL = re.compile(
    rf"(?P<bound>[<>\u2264\u2265])?=? ?[(\[]? ?(?:(?P<sign>[-+{_DASHES}]) ?)?[$\u20ac\u00a3]?"
    r"(?P<number>[.,]?[0-9](?:[0-9.,'\u2019 \u00a0\u202f\u2009]*[0-9])?\.?(?:[eE][-+]?[0-9]+)?)"
    r"(?: ?[x\u00d7] ?10 ?\^(?P<power>[-+]?[0-9]{1,3}))?"
    rf"(?P<percent> ?%)?(?: ?{UNIT}| ?[a-f](?:,[a-f])*/?| [a-z])? ?[)\]]?(?P<late_percent> ?%)?(?: {UNIT})?"
    rf"(?: ?{NOTE_IN_BRACKETS})? ?[*\u2020\u2021]*"
)
# A hyphen straight after a word, as in Age-1, is no minus sign.
_LABEL = re.compile(
    r"(?P<prefix>[^\W\d][^\d]*?)??(?:(?<=[^\W\d])-|[ _=]*)(?P<number>-?(?:[0-9]*[._,][0-9]+|[0-9]+)) ?(?P<percent>%)?"
)
_NAMED_SEASON = re.compile(r"(?P<prefix>[^\W\d][^\d]*?)[ _=]*(?P<season>[0-9]{4} ?[-/\u2013] ?[0-9]{2,4})")
_ROMAN = re.compile(r"(?P<prefix>(?i:age(?:[- ]group)?[- ]?))?(?P<tens>X{0,2})(?P<units>IX|IV|V?I{0,3})(?P<plus> ?\+)?")
_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_PERCENT_IN_HEADING = re.compile(r"(?i)(?<![0-9])(?<![0-9] )(?:%|\bper ?cent\b)")
# What may follow a label's number: a remark in brackets, a month, a unit, or the letter of a footnote to a year.
_AFTER_LABEL = re.compile(
    rf"(?<=[0-9+%])(?: ?\([^+()][^()]*\)| {MONTH}| (?!%){UNIT}"
    rf"|(?<=[0-9]{{4}}) ?[a-f]|(?<=[-/\u2013][0-9]{{2}}) ?[a-f])$"
)
_GAP = re.compile(rf"[-_.\u2026\u00b7*{_DASHES}]+|(?i:n\.? ?[da]\.?|no data)")


class Printed(float):
    """A number that remembers how it was written. A bound such as <0.001 has the relation `<` or `>`."""

    __slots__ = ("digits", "is_percent", "relation")
    digits: str
    relation: str
    is_percent: bool

    @classmethod
    def of(cls, digits: str, relation: str = "", is_percent: bool = False) -> Self:
        number = cls(digits)
        number.digits = digits
        number.relation = relation
        number.is_percent = is_percent
        return number

    @property
    def half_unit(self) -> float:
        """Half a unit of its last digit."""
        return 0.5 * 10.0 ** min(int(Decimal(self.digits).as_tuple().exponent), 300)


class Label(NamedTuple):
    """The head of a row or column, such as `1946-47`, `age5plus`, `F = 0.3` or `scoop`."""

    text: str
    number: Printed | None = None
    prefix: str = ""  # the words before the number
    is_plus_group: bool = False

    @property
    def name(self) -> str:
        return bare_name(self.text)


def labels_of(texts: list[str]) -> list[Label]:
    cores = [_AFTER_LABEL.sub("", text.rstrip(" *\u2020\u2021")) for text in texts]
    cores = _with_roman_ages_in_figures(cores)
    labels = []
    for text, core, age in zip(texts, cores, ages_of(cores), strict=True):
        match = _LABEL.fullmatch(core)
        year = year_of(core)
        prefix = plain_name(match["prefix"] or "") if match else ""
        if not match and core.lower().startswith("age"):
            prefix = "age"
        elif prefix == "x":  # as R spells a number in a header
            prefix = ""
        if "e" in core.lower() and (digits := plain_spelling(core, "point")):
            labels.append(Label(text, Printed.of(digits)))
        elif age and (age.is_plus_group or not match):
            labels.append(Label(text, Printed.of(str(age.age)), prefix, age.is_plus_group))
        elif year is not None and not match:
            labels.append(Label(text, Printed.of(str(year))))
        elif (named := _NAMED_SEASON.fullmatch(core)) and (year := season_of(named["season"])):
            labels.append(Label(text, Printed.of(str(year)), plain_name(named["prefix"])))
        elif match:
            digits = re.sub("[_,]", ".", match["number"])
            labels.append(Label(text, Printed.of(f"{digits}e-2" if match["percent"] else digits), prefix))
        elif core.endswith("+") and (match := _LABEL.fullmatch(core.rstrip(" +"))) and match["number"].isdigit():
            labels.append(Label(text, Printed.of(match["number"]), plain_name(match["prefix"] or ""), True))
        else:
            labels.append(Label(text))
    return labels


def _with_roman_ages_in_figures(labels: list[str]) -> list[str]:
    """Older papers number their age groups I, II, III. One such label alone may be anything."""
    figures = {}
    for position, label in enumerate(labels):
        match = _ROMAN.fullmatch(label)
        if match and (age := 10 * len(match["tens"]) + _ROMAN_UNITS.index(match["units"])):
            figures[position] = age, f"{match['prefix'] or ''}{age}{match['plus'] or ''}"
    ages = [age for age, _ in figures.values()]
    if not any(later == earlier + 1 for earlier, later in pairwise(ages)):
        return labels
    return [figures[position][1] if position in figures else label for position, label in enumerate(labels)]


def label_of(text: str) -> Label:
    return labels_of([text])[0]


def spelling_in(cell: str) -> str:
    """A cell's digits and separators, without its sign, brackets or unit; nothing if it holds no number."""
    match = _CELL.fullmatch(cell)
    return match["number"] if match else ""


def printed_number(cell: str, mark: Mark) -> Printed | None:
    """The number or bound in a cell, with or without brackets, a power of ten, a unit or a footnote mark."""
    match = _CELL.fullmatch(cell)
    digits = match and plain_spelling(match["number"], mark)
    if not (match and digits) or (match["power"] and "e" in digits.lower()):
        return None
    if match["sign"] not in (None, "+"):
        digits = f"-{digits}"
    if match["power"]:
        digits = f"{digits}e{match['power']}"
    relation = {"\u2264": "<", "\u2265": ">"}.get(match["bound"], match["bound"] or "")
    return Printed.of(digits, relation, bool(match["percent"] or match["late_percent"]))


def is_number(cell: str) -> bool:
    """Whether a cell is a number or a bound, under either decimal mark."""
    return printed_number(cell, "point") is not None or printed_number(cell, "comma") is not None


def holds_number(cell: str) -> bool:
    """Whether a cell is a number, or is so full of digits that it may be a spoiled one."""
    digits = sum(map(str.isdigit, cell))
    return digits > 0 and (2 * digits >= sum(map(str.isalnum, cell)) or is_number(cell))


def is_gap(cell: str) -> bool:
    return is_missing(cell) or bool(_GAP.fullmatch(cell))


def printed_column(table: DataTable, column: int) -> list[Printed | str | None]:
    """Each cell as a number, as text if it is none, or as None if it is a gap."""
    mark = table.mark(column) if table.is_numeric(column) else "point"
    in_percent = bool(_PERCENT_IN_HEADING.search(table.header[column]))
    values: list[Printed | str | None] = []
    for cell in table.labels(column):
        number = printed_number(cell, mark)
        if number is not None and in_percent:
            number.is_percent = True
        if number is None:
            values.append(None if is_gap(cell) else cell)
        elif table.delimiter in (WORKBOOK, MEMORY):  # these have no written digits, so they get their shortest
            values.append(Printed.of(repr(float(number)).removesuffix(".0"), number.relation, number.is_percent))
        else:
            values.append(number)
    return values
