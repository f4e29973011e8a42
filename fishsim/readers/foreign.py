"""Recognises the files of assessment programs that fishsim does not read, and says what to export from them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fishsim.errors import InputError, Place

_BY_YEAR_AND_AGE = "a CSV file with the columns year, age, number, f, m, weight and maturity"
ADVICE = {
    "ASAP": (
        f"export its results as {_BY_YEAR_AND_AGE}, from N.age, F.age, M.age, WAA.mats and maturity in the .rdat "
        "file; or, to assess the stock here, export the catch and each index at age as a table of years by ages"
    ),
    "AGEPRO": (
        "export the first year's numbers and the biology as a CSV file with the columns age, number, m, weight, "
        "maturity and selectivity"
    ),
    "Stock Synthesis": (
        f'in R, save it as an FLStock, with saveRDS(ss3om::readFLSss3("FOLDER"), "stock.rds"), or export '
        f"{_BY_YEAR_AND_AGE}"
    ),
}
# What these programs write as a file's first line, and no table would have there.
_FIRST_LINES = {
    "ASAP": rb"#\s*ASAP VERSION|Age Structured Assessment Program",
    "AGEPRO": rb"AGEPRO VERSION",
    "Stock Synthesis": rb"#\s*(SS-)?V3\.[0-9]{2}",
}
# A table's comments might have these too, so they only explain a file that could not be read.
_SIGNS = {
    "AGEPRO": rb"(?m)^\s*\[(CASEID|GENERAL|BOOTSTRAP)\]|AGEPRO",
    "ASAP": rb"\bASAP\b|Number of Selectivity Blocks",
    "Stock Synthesis": rb"Stock[ _]Synthesis|\bSS-?V?3\b|#_?StartYr|#_styr|#_Nsexes|#_N_Growth_Patterns|starter\.ss",
}
_FILE_NAMES = {"Stock Synthesis": r".*\.(ss|sso|ss_new)", "ASAP": r".*\.rdat|asap3?\.(dat|rep)"}
_OPENING_BYTES = 4000


def _refusal(place: Place, program: str, what: str = "file") -> InputError:
    return InputError(place, f"this is a {what} of {program}, which fishsim does not read; {ADVICE[program]}")


def refuse_if_foreign(data: bytes, place: Place) -> None:
    opening = data[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    for program, first_line in _FIRST_LINES.items():
        if re.match(first_line, opening, re.IGNORECASE):
            raise _refusal(place, program)


def _program_by_names(names: Iterable[str]) -> str | None:
    for name in names:
        for program, pattern in _FILE_NAMES.items():
            if re.fullmatch(pattern, name, re.IGNORECASE):
                return program
    return None


def explained(error: InputError) -> InputError:
    """A better error, if the file or folder at fault is another program's."""
    if any(advice in error.problem for advice in ADVICE.values()):
        return error
    path = Path(error.place.source)
    place = Place(error.place.source)
    with suppress(OSError, ValueError):
        if path.is_dir():
            names = [one.name for one in path.iterdir()]
            has_own_files = any(re.search(r"(?i)cn\.dat|canum", name) for name in names)
            program = None if has_own_files else _program_by_names(names)
            return _refusal(place, program, "folder") if program else error
        if path.is_file() and path.suffix.lower() not in (".csv", ".tsv", ".yaml", ".yml"):
            with path.open("rb") as stream:
                opening = stream.read(_OPENING_BYTES)
            signed = (program for program, signs in _SIGNS.items() if re.search(signs, opening))
            if program := _program_by_names([path.name]):
                return _refusal(place, program)
            if program := next(signed, None):
                advice = f"if this is a file of {program}, which fishsim does not read, {ADVICE[program]}"
                return InputError(error.place, f"{error.problem}; {advice}")
    return error
