"""ISOE's printout and cards, laid out as in 1976."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.growth import GrowthEquation
from fishsim.models.population.isoe import IsoeResult, IsoeRun
from fishsim.programs.isoe.analysis import Analysis
from fishsim.tables import Table
from fishsim.writers.printer import (
    NEW_PAGE,
    aligned,
    axis_labels,
    common_width,
    decimals,
    justified,
    page_text,
    real,
    truncated,
    whole_rows,
    widest_row,
)
from fishsim.writers.punch import PER_CARD, punched_rows

_INDENT = " " * 30


def isoe_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    deck, results = analysis
    lines = []
    per, units = (f"1000 {deck.units}".upper(), deck.units.upper()) if deck.units else ("METRIC TON", "KG.")
    for run, result in zip(deck.runs, results, strict=True):
        lines += [NEW_PAGE, *run.title, *_growth(run, result)]
        for index, m in enumerate(result.natural_mortality):
            lines += ["", "", f"{_INDENT}YIELD PER {per} OF RECRUITS M={real(m, 6, 4)}", ""]
            lines += [f" AGE{' ' * 36}(IN {units})", *_matrix(result, index, result.yields)]
            lines += ["", "", f"{_INDENT}SPAWNING BIOMASS OVER LIFE OF COHORT M={real(m, 6, 4)}", ""]
            lines += [" AGE", *_matrix(result, index, result.spawning_biomass)]
        lines += _unfished("BIOMASS CURVES WITH NO FISHING MORTALITY", run, result, result.unfished_biomass, 0)
        lines += _unfished("PROPORTION OF THE POPULATION BY WEIGHT F=0", run, result, result.unfished_proportion, 4)
    return page_text(lines)


def _growth(run: IsoeRun, result: IsoeResult) -> list[str]:
    lines = []
    if isinstance(growth := run.growth, GrowthEquation):
        lines = [
            "   BERTALANFFY CONSTANTS",
            f"      L INFINITY ={real(growth.asymptotic_length, 10, 2)}",
            f"      K ={real(growth.k, 10, 6)}",
            f"      T0 ={real(growth.t0, 10, 6)}",
            "   LENGTH-WEIGHT CONSTANTS",
            f"      A ={real(growth.weight_coefficient, 15, 12)}",
            f"      B ={real(growth.weight_exponent, 10, 6)}",
            "",
        ]
    size = result.schedule
    columns = [
        list(map(str, result.ages)),
        decimals(np.nan_to_num(size.length), 2),
        decimals(size.weight, 2),
        decimals(run.proportion_spawning, 3),
        decimals(size.annual_growth, 3),
        decimals(size.growth_to_capture, 3),
    ]
    return [
        *lines,
        "",
        "AGE   LENGTH   WEIGHT       PS     GROW   GROWTH",
        *aligned(columns, (3, 9, 9, 9, 9, 9)),
    ]


def _matrix(result: IsoeResult, index: int, values: Floats) -> list[str]:
    matrix = truncated(values[index])
    rates, mortalities = decimals(result.exploitation_rates, 3), decimals(result.fishing_mortality[index], 3)
    width = max(common_width(6, [rates, mortalities]), max(map(len, widest_row(matrix))) + 1)
    lines = [" AT", " REC."]
    for age, row in zip(result.ages_at_recruitment[::-1], whole_rows(matrix[::-1], width), strict=True):
        lines += ["", "", f"{age:3d}  {row}"]
    lines += ["", "", "", f"  E  {justified(rates, width)}", f"  F  {justified(mortalities, width)}"]
    return [*lines, "", "     E = EXPLOITATION RATE, F = INST. FISHING MORT.RATE"]


def _unfished(title: str, run: IsoeRun, result: IsoeResult, values: Floats, places: int) -> list[str]:
    mortalities = axis_labels(run.first_natural_mortality, run.natural_mortality_step, len(values))
    rows = [mortalities, *(decimals(row, places) for row in values.T)]
    width = common_width(7, rows)
    lines = ["", "", _INDENT + title, "", " AGE   INSTANTANEOUS NATURAL MORTALITY", "", ""]
    return lines + [f"{age:>4}  {justified(row, width)}" for age, row in zip(["", *result.ages], rows, strict=True)]


def isoe_punch(analysis: Analysis) -> str:
    results = analysis.results if analysis.deck.punch else []
    cards = []
    for result in results:
        # The 1976 format has two cards to a row, so a row that just fills the first leaves the second blank.
        spare = [""] if len(result.exploitation_rates) % (2 * PER_CARD) == PER_CARD else []
        for pair in zip(result.yields, result.spawning_biomass, strict=True):
            for matrix in pair:
                cards += [card for row in punched_rows(truncated(matrix)) for card in row + spare] + ["", ""]
    return page_text(cards)
