"""The printout of `project`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, units_words
from fishsim.arrays import Floats
from fishsim.programs.common.stock_words import stock_assumptions
from fishsim.programs.project.analysis import Analysis
from fishsim.programs.project.inputs import ProjectInput
from fishsim.tables import Table, filled
from fishsim.writers.printer import page_text, table_lines

_WORDS = {"f": "F", "catch": "catch", "spawning_biomass": "spawning biomass"}
_MOST_IN_WORDS = 6


def option_words(analysis: Analysis, option: int) -> str:
    targets = (f"{_WORDS[kind]} {amount(value)}" for value, kind, _ in analysis.inputs.options[option])
    return ", then ".join(dict.fromkeys(targets))


def _findings(analysis: Analysis) -> Iterator[str]:
    stock = analysis.inputs.stock
    catch = analysis.outcome["catch"]
    ssb = analysis.outcome["spawning_biomass"]
    options, years = catch.shape
    last = stock.year + years - 1
    if not stock.in_year(0).f_before_spawning.any():
        yield f"the spawning biomass in {stock.year} is {amount(ssb[0, 0], stock.units)}"
    if options > _MOST_IN_WORDS:
        yield (
            f"over {options} options, the catch in {last - 1} is {_range_words(catch[:, -2])}, "
            f"and the spawning biomass in {last} is {_range_words(ssb[:, -1])}"
        )
        return
    for option in range(options):
        outcome = (
            f"the catch in {stock.year} is {amount(catch[option, 0], stock.units)}, "
            f"and the spawning biomass in {last} is {amount(ssb[option, -1])}"
        )
        yield f"option {option + 1} ({option_words(analysis, option)}): {outcome}"


def _range_words(values: Floats) -> str:
    return f"{amount(np.nanmin(values))} to {amount(np.nanmax(values))}"


def _assumptions(inputs: ProjectInput) -> Iterator[str]:
    stock = inputs.stock
    yield units_words(stock.units)
    yield from stock_assumptions(stock)
    opening = f"the forecast is deterministic, and recruits after {stock.year} are"
    if inputs.joined:
        yield f"{opening} from the curve"
        yield from inputs.joined.lines
        return
    at_first_age = f"{', '.join(map(amount, inputs.recruits))} at age {stock.ages[0]}"
    if inputs.stated_recruits and stock.recruit_age not in (None, stock.ages[0]):
        stated = ", ".join(map(amount, inputs.stated_recruits))
        yield f"{opening} {stated} at age {stock.recruit_age}; the tables count them as {at_first_age}"
    else:
        yield f"{opening} {at_first_age}"
    if stock.assumed_ages:
        yield f"the {amount(stock.number[0])} recruits of {stock.year} are assumed"


def project_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    return answer("Catch options", analysis.inputs.stock.title, _findings(analysis), _assumptions(analysis.inputs))


def project_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    formats = {"f": ".4f", "percent_change": "z.1f", "percent_change_from_start": "z.1f"}
    spread = "Percentiles over the bootstrap of the survivors; later recruits do not vary"
    return page_text(
        table_lines("Projection", tables["projection"], formats)
        + table_lines(spread, filled(tables.get("percentiles", {})))
    )
