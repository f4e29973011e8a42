"""The printout of `monthly`."""

from itertools import groupby

import numpy as np

from fishsim.answers import Answer, amount, answer
from fishsim.arrays import Floats
from fishsim.programs.monthly.analysis import Analysis
from fishsim.programs.monthly.inputs import Case
from fishsim.programs.monthly.tables import swept_words
from fishsim.tables import Table, filled, from_rows, groups, rows_where
from fishsim.writers.printer import heading, page_text, table_lines

_INPUT_TITLES = {
    "parameters": "Constants",
    "at_age": "Sizes, numbers, eggs and catchability by age",
    "by_month": "Birthdays, spawning and first recruits by month",
    "multipliers": "Multipliers of egg survival",
    "selectivity": "Selectivity: catches of young fish over those expected at full availability",
    "vessel_power": "Fishing power by hold",
}
_MOST_IN_WORDS = 5
_MOST_LISTED = 8  # a larger sweep prints only its last year


def monthly_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs, findings = analysis.inputs, []
    for scenario, rows in groups(tables["scenarios"], "scenario").items():
        parts = [
            (
                f"{stock} has a mean biomass of {_between(own['final_biomass'])} "
                f"t and a catch of {_between(own['final_catch'])} t"
            )
            for stock, own in groups(rows, "stock").items()
            if _takes_part(rows_where(tables["annual"], scenario=scenario, stock=stock))
        ]
        count = rows["case"].max()
        cases = f" ({count} cases)" if count > 1 else ""
        if parts:
            findings.append(f"in year {inputs.years} of the scenario {scenario}{cases}, {'; '.join(parts)}")
    if len(findings) > _MOST_IN_WORDS:
        findings[_MOST_IN_WORDS:] = [f"the tables have {len(findings) - _MOST_IN_WORDS} more scenarios"]
    units = "biomass and catch are in tonnes, and the weights of fish in grams"
    unfished = [
        f"with no fishing, {name} would average {amount(one.mean_biomass[-1])} t in year {len(one.mean_biomass)}, "
        f"against its given biomass of {amount(one.given_biomass)} t; "
        f"its yearly means up to then would be {_between(one.mean_biomass)} t"
        for name, one in analysis.unfished.items()
        if np.isfinite(one.mean_biomass).all()
    ]
    assumptions = [units, "the model is deterministic, so it says nothing of risk", *unfished, *inputs.remarks]
    return answer("Monthly stock and fleet model", inputs.title, findings, assumptions)


def _between(values: Floats) -> str:
    return " to ".join(dict.fromkeys(amount(end(values)) for end in (min, max)))


def _takes_part(years: Table) -> bool:
    """A stock of fixed size that no fleet fishes does not."""
    return bool(not np.isnan(years["recruits"]).all() or years["catch"].any())


def monthly_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs, lines = analysis.inputs, list[str]()
    for name, title in _INPUT_TITLES.items():
        lines += table_lines(title, tables.get(name, {}), {"value": ".6g"})
    for scenario, group in groupby(inputs.cases, lambda case: case.scenario):
        lines += _scenario_lines(scenario, list(group), tables, inputs.years)
    return page_text(lines)


def _scenario_lines(scenario: str, cases: list[Case], tables: dict[str, Table], years: int) -> list[str]:
    swept = from_rows([{key.replace(".", " "): value for key, value in case.swept.items()} for case in cases])
    annual = rows_where(tables["annual"], scenario=scenario)
    lines = heading(f"Scenario {scenario}")
    for stock in cases[0].stocks:
        own = rows_where(annual, stock=stock)
        if not _takes_part(own):
            continue
        if len(cases) > 1:
            last = filled(rows_where(own, year=years))
            lines += table_lines(f"{stock} in year {years}", {"case": last["case"]} | swept | last)
        if len(cases) > _MOST_LISTED:
            continue
        for case in cases:
            title = f"{stock} by year, {swept_words(case.swept)}" if case.swept else f"{stock} by year"
            lines += table_lines(title, filled(rows_where(own, case=case.number)))
    if len(cases) == 1:
        for name, title in (("fleet_annual", "Fleets in"), ("monthly", "Months of")):
            rows = rows_where(tables.get(name, {}), scenario=scenario, case=1, year=years)
            lines += table_lines(f"{title} year {years}", filled(rows))
    return lines
