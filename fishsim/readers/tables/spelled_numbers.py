"""Numbers as spreadsheets spell them, with decimal commas and thousands separators."""

import re
from collections.abc import Iterable
from typing import Literal

Mark = Literal["point", "comma"]

_MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "-",
    "--",
    ".",
    "\u2013",
    "\u2014",
    "<na>",
}
_SPACING = "[ \u00a0\u202f\u2009'\u2019]"
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
_SEASON = re.compile(r"([0-9]{4}) *[-/\u2013] *([0-9]{2}|[0-9]{4})")
_DATE = re.compile(
    r"(?:([12][0-9]{3})([-/])[01]?[0-9]\2[0-3]?[0-9]|[0-3]?[0-9]([-/.])[0-3]?[0-9]\3([12][0-9]{3}))"
    r"(?:[ T][0-9]{1,2}:[0-9:.]+Z?)?"
)
UNSTORED = "=?"  # opens the name of a workbook's cell whose formula has no stored value


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:{thousands}[0-9]{{3}})+|(?:{_SPACING}[0-9]{{3}})+)"
    lakhs = rf"[1-9][0-9]?(?:{thousands}[0-9]{{2}})+{thousands}[0-9]{{3}}"
    return re.compile(rf"[-+\u2212]?(?:(?:{grouped}|{lakhs}|[0-9]+)(?:{decimal}[0-9]*)?|{decimal}[0-9]+){_EXPONENT}")


_SPELLINGS: dict[Mark, re.Pattern[str]] = {"point": _spelling(r"\.", ","), "comma": _spelling(",", r"\.")}
_SEPARATORS = dict.fromkeys(map(ord, _SPACING[1:-1]))
_PLAIN: dict[Mark, dict[int, int | None]] = {
    "point": {**_SEPARATORS, ord(","): None, 0x2212: ord("-")},
    "comma": {**_SEPARATORS, ord("."): None, ord(","): ord("."), 0x2212: ord("-")},
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def value_of(cell: str, mark: Mark) -> float | None:
    """The number that a cell spells with this decimal mark, or None."""
    digits = plain_spelling(cell, mark)
    return None if digits is None else float(digits)


def plain_spelling(cell: str, mark: Mark) -> str | None:
    """The same digits, with a decimal point and no separators."""
    return cell.translate(_PLAIN[mark]) if _SPELLINGS[mark].fullmatch(cell) else None


def season_of(cell: str) -> int | None:
    """The first year of a season written as 1946-47, 1946/47 or 1946-1947."""
    match = _SEASON.fullmatch(cell)
    follows = match and str(int(match[1]) + 1).endswith(match[2])
    return int(match[1]) if match and follows else None


def year_of_date(cell: str) -> int | None:
    """The year is plain whichever way round the day and the month are."""
    match = _DATE.fullmatch(cell)
    return int(match[1] or match[4]) if match else None


def looks_numeric(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in (*_SPELLINGS.values(), _SEASON, _DATE)) or cell.startswith(UNSTORED)


def marks_shown(cells: Iterable[str]) -> set[Mark]:
    """The decimal marks that these cells prove. 1,234 proves neither."""
    shown: set[Mark] = set()
    for cell in cells:
        if "," in cell or ("." in cell and "point" not in shown):
            fits = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(cell)]
            if len(fits) == 1:
                shown.add(fits[0])
    return shown
