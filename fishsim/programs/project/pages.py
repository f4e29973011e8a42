"""The printout of `project`."""

from collections.abc import Iterator

from fishsim.answers import Answer, amount, answer, units_words
from fishsim.programs.common.stock_words import stock_assumptions
from fishsim.programs.project.analysis import Analysis
from fishsim.tables import Table, filled
from fishsim.writers.printer import page_text, table_lines

_WORDS = {"f": "F", "catch": "catch", "spawning_biomass": "spawning biomass"}
_MOST_IN_WORDS = 6


def option_words(analysis: Analysis, option: int) -> str:
    targets = (f"{_WORDS[kind]} {amount(value)}" for value, kind, _ in analysis.inputs.options[option])
    return ", then ".join(dict.fromkeys(targets))


def _findings(analysis: Analysis) -> Iterator[str]:
    stock, catch, spawners = analysis.inputs.stock, analysis.outcome["catch"], analysis.outcome["spawning_biomass"]
    options, last = len(catch), stock.year + catch.shape[1] - 1
    if not stock.f_before_spawning.any():
        yield f"the spawning biomass in {stock.year} is {amount(spawners[0, 0], stock.units)}"
    for option in range(options) if options <= _MOST_IN_WORDS else ():
        outcome = (
            f"the catch in {stock.year} is {amount(catch[option, 0], stock.units)}, "
            f"and the spawning biomass in {last} is {amount(spawners[option, -1])}"
        )
        yield f"option {option + 1} ({option_words(analysis, option)}): {outcome}"
    if options > _MOST_IN_WORDS:
        catches, sizes = (
            " to ".join(amount(end(values[values >= 0])) for end in (min, max))
            for values in (catch[:, -2], spawners[:, -1])
        )
        yield (
            f"over {options} options, the catch in {last - 1} is {catches}, "
            f"and the spawning biomass in {last} is {sizes}"
        )


def project_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs, stock = analysis.inputs, analysis.inputs.stock
    recruits = "from the curve" if inputs.joined else ", ".join(map(amount, inputs.recruits))
    assumptions = [
        units_words(stock.units),
        *stock_assumptions(stock),
        f"recruits after {stock.year} are {recruits}, with no chance",
        *(inputs.joined.lines if inputs.joined else ()),
        f"the {amount(stock.number[0])} recruits of {stock.year} are assumed"
        * bool(stock.assumed_ages and not inputs.joined),
    ]
    return answer("Catch options", stock.title, _findings(analysis), assumptions)


def project_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    formats = {"f": ".4f", "percent_change": "z.1f", "percent_change_from_start": "z.1f"}
    spread = "Percentiles over the bootstrap of the survivors; later recruits do not vary"
    return page_text(
        table_lines("Projection", tables["projection"], formats)
        + table_lines(spread, filled(tables.get("percentiles", {})))
    )
