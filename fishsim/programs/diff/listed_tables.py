"""The ruled tables of a printout, read back under the names that they have in JSON."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

from fishsim.programs.diff.comparison import Row, Value
from fishsim.readers.settings import NUMBER
from fishsim.readers.tables.labels import age_of, plain_name
from fishsim.readers.tables.printed import Printed

_RULE = re.compile(r"-+(?:  -+)+")
_RUNS = re.compile(", (BY TERMINAL F|BY THE LAST YEAR OF DATA|WITHOUT EACH SURVEY)$")
_SENSITIVITY = {
    "mean_f": "mean_f",
    "spawning_biomass": "spawning_biomass",
    "number_at_the_first_age": "first_age_number",
}
# The tables whose titles do not open with their names.
_NAMES = {
    "numbers_at_the_start_of_the_year": "numbers",
    "weights_from_the_equations": "predicted_weights",
    "survivors_at_the_start_of_the_next_year": "survivors",
    "catch_in_all": "catch_totals",
    "size_at_the_start_of_the_year_and_at_capture": "growth",
    "k_from_monthly_catches": "seasonal_k",
    "mean_f_by_fleet": "fleets",
    "sensitivity_to_terminal_f": "sensitivity",
    "survivors_of_the_last_year_s_cohorts": "survivor_errors",
    "where_those_survivors_come_from": "survivor_sources",
    "correlation_along_cohorts": "consistency",
    "bootstrap_intervals": "intervals",
    "retrospective": "mohns_rho",
    "standard_deviation_of_spawning_biomass": "uncertainty",
    "survey_regressions": "survey_fits",
    "f_from_the_exploitation_index": "exploitation_index",
    "year_classes_from_surveys": "year_class_predictions",
    "checks_on_mortality": "mortality_checks",
}
WORDS: dict[str, Value] = {"-": None, "": None, "YES": "true", "NO": "false"}


def listed_tables(text: str) -> dict[str, list[Row]]:
    """Tables that share a title, one for each model or stock, are told apart by the column `section`."""
    sections: dict[str, list[list[dict[str, Value]]]] = defaultdict(list)
    rows: list[dict[str, Value]] = []
    for title, columns in _strips(text.replace("\f", "\n").split("\n")):
        strip = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
        if title:
            name = plain_name(title if _RUNS.search(title) else re.split("[,:]", title)[0])
            sections[_NAMES.get(name, name)].append(rows := strip)
        else:  # the columns that overran the page
            for row, rest in zip(rows, strip, strict=False):
                row.update(rest)
    _stack_sensitivity(sections)
    return {
        name: [
            ({"section": float(number)} if len(parts) > 1 else {}) | row
            for number, part in enumerate(parts, 1)
            for row in _as_tidy(part)
        ]
        for name, parts in sections.items()
    }


def _stack_sensitivity(sections: dict[str, list[list[dict[str, Value]]]]) -> None:
    """Runs that are printed side by side, a quantity at a time, go back to a row for each run and year."""
    stacked: dict[tuple[float, Value], dict[str, Value]] = {}
    for name, column in _SENSITIVITY.items():
        for row in sections.pop(f"{name}_by_terminal_f", [[]])[0]:
            for label in (label for label in row if label.startswith("f=") and NUMBER.fullmatch(label[2:])):
                keys = {"terminal_f": float(label[2:]), "year": row["year"]}
                stacked.setdefault((float(label[2:]), row["year"]), keys)[column] = row[label]
    if stacked:
        sections["sensitivity"] = [list(stacked.values())]


def _strips(lines: list[str]) -> Iterator[tuple[str, dict[str, list[Value]]]]:
    """Each block of columns under a rule, with its title if it has one."""
    for at in (n for n, line in enumerate(lines) if _RULE.fullmatch(line.rstrip())):
        top = next((n + 1 for n in range(at - 1, max(at - 20, -1), -1) if not lines[n].strip()), at)
        end = next(
            (n for n in range(at, len(lines)) if not lines[n].strip() or (n > at and _RULE.fullmatch(lines[n]))),
            len(lines),
        )
        before = list(takewhile(str.strip, reversed(lines[max(top - 4, 0) : max(top - 1, 0)])))  # a title may wrap
        title = (
            " ".join(map(str.strip, reversed(before)))
            if len(before) < 3 and not any(map(_RULE.fullmatch, before))
            else ""
        )
        columns = {}
        for rule in re.finditer("-+", lines[at]):
            cells = [line[rule.start() : rule.end()].strip() for line in lines[top:end]]
            name = " ".join(cells[: at - top]).strip().lower().replace(" ", "_")
            columns[name] = list(map(_value, cells[at - top + 1 :]))
        yield title, columns


def _value(cell: str) -> Value:
    return Printed.of(cell) if NUMBER.fullmatch(cell) else WORDS.get(cell, cell)


def _as_tidy(rows: list[dict[str, Value]]) -> list[dict[str, Value]]:
    """A matrix of years by ages gets a row for each cell."""
    corner, *labels = list(rows[0]) if rows else [""]
    ages = {label: age for label in labels if (age := age_of(label))}
    if corner != "year" or len(ages) < len(labels):
        return rows
    return [
        {"year": row["year"], "age": float(age.age), "value": row.get(label)}
        for row in rows
        for label, age in ages.items()
    ]
