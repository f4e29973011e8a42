"""Printouts and punch files read back into rows, for `diff`.

ISOE's and QUOTAE's matrices become the tables that their JSON has. Every other line goes into the table
`text`, so that nothing on a page escapes comparison.
"""

import re
from collections import defaultdict
from typing import Any

from fishsim.programs.diff.listed_tables import WORDS
from fishsim.readers.tables.printed import Printed

Rows = dict[str, list[dict[str, Any]]]
TEXT = "text"
TITLES = "titles"

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?(?!\w)")
_ISOE_MATRIX = re.compile(r"(YIELD PER .*|SPAWNING BIOMASS OVER LIFE OF COHORT) M= ?([0-9]*\.[0-9]+)")
_QUOTAE_MATRIX = re.compile(r"[0-9]+ YEAR MEAN YIELD|YIELD IN -?[0-9]+")
_ANNUAL = re.compile(r"ANNUAL ([A-Z ]+), [A-Z ]+ = ?([0-9]*\.[0-9]+)")
_RISK_MATRIX = re.compile(
    r"RUN ([0-9]+), QUOTA LEVELS .*: (MEAN YIELD|PERCENT OF (?:YEARS WITH|HISTORIES (?:EVER|UNDER)|YEARS CLOSED)).*"
)
_RISKS = {
    "YEARS WITH": "risk_per_year",
    "HISTORIES EVER": "risk_ever",
    "HISTORIES UNDER": "prob3",
    "YEARS CLOSED": "share_closed",
}
_ANSWER = re.compile(r"(?m)^What was assumed:$")
_AFTER_ISOE_TITLE = ("BERTALANFFY CONSTANTS", "AGE LENGTH WEIGHT PS GROW GROWTH")
_UNFISHED = {
    "BIOMASS CURVES WITH NO FISHING MORTALITY": "biomass",
    "PROPORTION OF THE POPULATION BY WEIGHT F=0": "proportion",
}
_GROWTH = ("age", "length", "weight", "proportion_spawning", "annual_growth", "growth_to_capture")
_BIOLOGY = ("age", "biomass", *_GROWTH[3:])


def _numbers(line: str, label: str = "") -> list[float]:
    """The numbers of a line that has nothing else after its label; otherwise none."""
    words = line.removeprefix(label).split() if line.startswith(label) else []
    return [Printed.of(word) for word in words] if all(map(_NUMBER.fullmatch, words)) else []


def is_punch(text: str) -> bool:
    return bool(re.fullmatch(r"[-0-9 \n]*", text)) and bool(text.strip())


def read_punch(text: str) -> Rows:
    cards = enumerate(text.split("\n"), 1)
    return {
        "cards": [
            {"card": float(number)}
            | {f"field {n}": Printed.of(word) for n, word in enumerate(re.findall(r"-?[0-9]+", card), 1)}
            for number, card in cards
            if card.strip()
        ]
    }


def read_printout(text: str) -> Rows:
    return _Printout(text).read()


class _Printout:
    def __init__(self, text: str) -> None:
        self._lines: list[str] = []
        self._page_tops = set()
        self._titles: set[str] = set()
        # A printout that opens with its answer has its title in its first paragraph.
        opening = text.strip("\n").partition("\n\n")[0]
        self._opening_lines = opening.count("\n") + 1 if _ANSWER.search(text) and "\f" not in opening else 0
        for line in text.split("\n"):
            if "\f" in line:
                self._page_tops.add(len(self._lines))
            if line.strip():
                self._lines.append(" ".join(line.split()))
        self._at, self._run = 0, 0.0
        self._section = ""
        self._rows: Rows = defaultdict(list)

    def read(self) -> Rows:
        is_quotae = any(line.startswith("ALL POP FIGURES IN") for line in self._lines)
        is_isoe = any(map(_ISOE_MATRIX.fullmatch, self._lines))
        while self._at < len(self._lines):
            line = self._line()
            starts_run = self._line(1).startswith("ALL POP") if is_quotae else self._at in self._page_tops
            if not self._run or (starts_run and (is_quotae or is_isoe)):
                self._run += 1
                if count := self._title_lines(is_isoe, is_quotae):
                    self._take_title(count)
                    continue
            self._take_text()
            if match := _ISOE_MATRIX.fullmatch(line):
                self._isoe_matrix("yield" if line[0] == "Y" else "spawning_biomass", float(match[2]))
            elif _QUOTAE_MATRIX.fullmatch(line):
                self._quotae_matrix("final_yield" if line[0] == "Y" else "mean_yield")
            elif match := _RISK_MATRIX.fullmatch(line):
                self._risk_matrix(float(match[1]), match[2].removeprefix("PERCENT OF "))
            elif match := _ANNUAL.fullmatch(line):
                self._annual(match[1].lower().replace(" ", "_"), float(match[2]))
            elif line in _UNFISHED:
                self._unfished(_UNFISHED[line])
            elif line == "AGE LENGTH WEIGHT PS GROW GROWTH":
                self._by_age("growth", _GROWTH)
            elif line.startswith("GROUP POPULATION SPAWNING"):
                self._by_age("ages", _BIOLOGY)
        return {name: rows for name, rows in self._rows.items() if rows}

    def _line(self, ahead: int = 0) -> str:
        return self._lines[self._at + ahead] if self._at + ahead < len(self._lines) else ""

    def _title_lines(self, is_isoe: bool, is_quotae: bool) -> int:
        """How many of the lines that open a run are its title."""
        if self._at == 0 and self._opening_lines:
            return self._opening_lines
        if is_quotae:
            return 1 if self._line(1).startswith("ALL POP") else 0
        if is_isoe:
            return next((count for count in range(3) if self._line(count) in _AFTER_ISOE_TITLE), 0)
        return 0

    def _take_title(self, count: int) -> None:
        title = " ".join(self._lines[self._at : self._at + count])
        self._rows[TITLES].append({"run": self._run, "title": title})
        self._titles |= {title, title.partition(": ")[2]} - {""}
        self._at += count

    def _take_text(self) -> None:
        line = self._line()
        for title in self._titles:  # BMDP3R prints its title again, and lists the instruction that gave it
            line = "(the title)" if line == title else line.replace(f"'{title}'", "(the title)")
        if self._at + 1 < len(self._lines) and not _NUMBER.search(line) and line.strip("- "):
            self._section = line
        numbers = [Printed.of(number) for number in _NUMBER.findall(line)]
        words = _NUMBER.sub("#", re.sub(r"= ", "=", re.sub(r"-{2,}", "-", line)))
        values: dict[str, Any] = {f"number {n}": number for n, number in enumerate(numbers, 1)}
        label, *cells = line.split()
        if cells and _NUMBER.fullmatch(label) and all(_NUMBER.fullmatch(cell) or cell in WORDS for cell in cells):
            words = f"{self._section}: {label}"  # a row of some table, known by its first number
            values = {
                f"number {n}": WORDS[cell] if cell in WORDS else Printed.of(cell) for n, cell in enumerate(cells, 1)
            }
        self._rows[TEXT].append({"run": self._run, "line": words, **(values or {"words": "present"})})
        self._at += 1

    def _pass_labels(self, *labels: str) -> None:
        for label in labels:
            if self._line().startswith(label):
                self._take_text()

    def _block(self) -> list[list[float]]:
        """The lines of numbers that come next. They are passed only once `_accept` takes them."""
        block: list[list[float]] = []
        while numbers := _numbers(self._line(len(block))):
            block.append(numbers)
        return block

    def _accept(
        self,
        table: str,
        rows: list[list[float]],
        axis: list[float],
        keys: tuple[str, str],
        value: str,
        lines: int,
        **fixed: float,
    ) -> bool:
        """Take a matrix whose rows each open with their key. A ragged one is left to be read as text."""
        if not rows or any(len(row) != len(axis) + 1 for row in rows):
            return False
        for key, *cells in rows:
            for column, cell in zip(axis, cells, strict=True):
                self._rows[table].append({"run": self._run, **fixed, keys[0]: key, keys[1]: column, value: cell})
        self._at += lines
        return True

    def _isoe_matrix(self, value: str, m: float) -> None:
        self._pass_labels("AGE", "AT", "REC.")
        rows = self._block()
        rates, f = _numbers(self._line(len(rows)), "E "), _numbers(self._line(len(rows) + 1), "F ")
        keys = "age_at_recruitment", "exploitation_rate"
        if (
            self._accept("per_recruit", rows, rates, keys, value, len(rows) + 1, natural_mortality=m)
            and value == "yield"
        ):
            repeated = [[row[0], *f] for row in rows]
            self._accept("per_recruit", repeated, rates, keys, "fishing_mortality", 1, natural_mortality=m)

    def _quotae_matrix(self, value: str) -> None:
        self._pass_labels("AGE", "AT", "REC.")
        if block := self._block():
            self._accept(
                "policies",
                block[:-1],
                block[-1],
                ("age_at_recruitment", "quota_proportion"),
                value,
                len(block),
            )

    def _risk_matrix(self, run: float, title: str) -> None:
        """As QUOTAE's, with shares printed as percentages."""
        self._run, before, name = run, len(self._rows["policies"]), _RISKS.get(title, "mean_yield")
        self._quotae_matrix(name)
        for row in self._rows["policies"][before:] if title in _RISKS else ():
            row[name] = Printed.of(f"{row[name].digits.lower().partition('e')[0]}e-2")

    def _annual(self, value: str, proportion: float) -> None:
        self._pass_labels("AGE AT RECRUITMENT")
        ages = _numbers(self._line(), "SEASON ")
        self._pass_labels("SEASON")
        rows = self._block()
        self._accept(
            "annual",
            rows,
            ages,
            ("year", "age_at_recruitment"),
            value,
            len(rows),
            quota_proportion=proportion,
        )

    def _unfished(self, value: str) -> None:
        self._pass_labels("AGE")
        if block := self._block():
            self._accept("unfished", block[1:], block[0], ("age", "natural_mortality"), value, len(block))

    def _by_age(self, table: str, names: tuple[str, ...]) -> None:
        while len(numbers := _numbers(self._line())) == len(names):
            self._rows[table].append({"run": self._run, **dict(zip(names, numbers, strict=True))})
            self._at += 1
