"""The printout of `project`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, span, units_words
from fishsim.arrays import Floats
from fishsim.programs.common.environment.across import MOST_IN_WORDS
from fishsim.programs.common.environment.words import NO_TERM
from fishsim.programs.common.stock_words import stock_assumptions
from fishsim.programs.project.advice_pages import advice_exhibits, advice_findings
from fishsim.programs.project.analysis import Analysis
from fishsim.programs.project.inputs import Drifting, ProjectInput
from fishsim.tables import Table, filled
from fishsim.writers.printer import exhibit_lines, page_text, table_lines

_WORDS = {"f": "F", "f_multiplier": "F times", "spawning_biomass": "spawning biomass"}
_MOST_IN_WORDS = 6


def option_words(analysis: Analysis, option: int) -> str:
    targets = (f"{_WORDS.get(kind, kind)} {amount(value)}" for value, kind, _ in analysis.inputs.options[option])
    return ", then ".join(dict.fromkeys(targets))


def _findings(analysis: Analysis) -> Iterator[str]:
    stock = analysis.inputs.stock
    catch = analysis.outcome["catch"]
    ssb = analysis.outcome["spawning_biomass"]
    options, years = catch.shape
    last = stock.year + years - 1
    if not stock.in_year(0).f_before_spawning.any():
        yield f"the spawning biomass in {stock.year} is {amount(np.nanmax(ssb[:, 0]), stock.units)}"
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
        if unmet := analysis.unmet.get(option):
            outcome = f"this cannot be met in {stock.year + unmet.year}, since {unmet.reason}"
        elif analysis.spread:
            low, high = (amount(analysis.spread[f"next_spawning_biomass_p{end}"][option, -1]) for end in (5, 95))
            outcome += f" (90% range {low} to {high})"
        yield f"option {option + 1} ({option_words(analysis, option)}): {outcome}"


def _limits_of_trust(analysis: Analysis) -> Iterator[str]:
    """What stands beside the ranges and risks, where they are likely to be wrong."""
    ratio = analysis.inputs.recent_over_mean
    if analysis.spread and ratio < 1 and not analysis.inputs.stated_recruits:
        recent = f"recent recruitment is only {ratio:.0%} of the mean that is assumed"
        yield f"{recent}; if that lasts, the ranges are too high and the risks too low, so try --recruitment-years"
    if analysis.falls_below_past:
        low = "the SSB falls below any on record, where recruitment may fail"
        yield f"{low}; the later risks leave that out and are too low, so try a curve with --recruitment, or mse"


def _range_words(values: Floats) -> str:
    return f"{amount(np.nanmin(values))} to {amount(np.nanmax(values))}"


def _assumptions(inputs: ProjectInput) -> Iterator[str]:
    stock = inputs.stock
    yield units_words(stock.units)
    if inputs.drifting:
        yield from _sams_conventions(inputs, inputs.drifting)
        return
    yield from stock_assumptions(stock)
    yield from _recruits(inputs)
    if inputs.draws:
        yield from _uncertainty(inputs)
    elif inputs.advice:
        yield "no risks are given, since the stock has no draws; --start-cv can state its uncertainty"


def _recruits(inputs: ProjectInput) -> Iterator[str]:
    stock = inputs.stock
    opening = f"the forecast is deterministic, and recruits after {stock.year} are"
    if inputs.joined:
        yield f"{opening} from the curve"
        yield from inputs.joined.lines
        if not inputs.outlook:
            yield NO_TERM
        return
    at_first_age = f"{', '.join(map(amount, inputs.recruits))} at age {stock.ages[0]}"
    if inputs.stated_recruits and stock.recruit_age not in (None, stock.ages[0]):
        stated = ", ".join(map(amount, inputs.stated_recruits))
        yield f"{opening} {stated} at age {stock.recruit_age}; the tables count them as {at_first_age}"
    elif inputs.years_of_mean and not inputs.stated_recruits:
        yield f"{opening} {at_first_age}, which is the geometric mean of {span(inputs.years_of_mean)}"
    else:
        yield f"{opening} {at_first_age}"
    if stock.assumed_ages:
        yield f"the {amount(stock.number[0])} recruits of {stock.year} are assumed"


def _uncertainty(inputs: ProjectInput) -> Iterator[str]:
    words = f"percentiles and risks come from {inputs.draw_count:,} draws of the survivors"
    if scatter := inputs.scatter:
        words += f" and of later recruits (sigma {scatter.sigma:.2g}, rho {scatter.rho:.2g}"
        words += ", going on from the last year class)" if scatter.last is not None else ")"
    if inputs.survival_sd is not None:
        words += ", with the fit's process error in survival"
    yield f"{words}; selectivity and biology are the same in every draw"
    if inputs.advice:
        yield "each draw takes the forecast's catches, whatever F that needs"
    elif any(target.kind == "spawning_biomass" for option in inputs.options for target in option):
        yield "to aim at a spawning biomass, each draw takes the forecast's catch, whatever F that needs"


def _sams_conventions(inputs: ProjectInput, drifting: Drifting) -> Iterator[str]:
    start = f"from the model's last year, {inputs.stock.year}"
    yield f"the forecast follows SAM's conventions, {start}; each figure is the median of {inputs.draw_count:,} draws"
    yield "F at age drifts on in each draw, and one factor on it puts the median on target"
    yield f"biology is the year's own, or else the mean of {span(drifting.biology_years)}"
    yield f"recruits are resampled from the estimates of {span(drifting.recruitment_years)}"


def project_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs, sheet = analysis.inputs, analysis.sheet
    if sheet is None:
        findings = [*_findings(analysis), *_limits_of_trust(analysis)]
        if analysis.climates:
            shown = list(analysis.climates.items())[:MOST_IN_WORDS]
            findings = [f'under "{name}", {line}' for name, one in shown for line in _findings(one)]
        return answer("Catch options", inputs.stock.title, findings, _assumptions(inputs))
    heading = f"Catch advice for {inputs.stock.year + 1}"
    findings = [*advice_findings(analysis, sheet), *_limits_of_trust(analysis)]
    words = answer(heading, inputs.stock.title, findings, _assumptions(inputs))
    return words._replace(exhibits=advice_exhibits(analysis, sheet, tables))


def project_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    if analysis.sheet:
        return page_text(
            line for one in advice_exhibits(analysis, analysis.sheet, tables) for line in exhibit_lines(one)
        )
    formats = {"f": ".4f", "percent_change": "z.1f", "percent_change_from_start": "z.1f"}
    return page_text(
        table_lines("Projection", tables["projection"], formats)
        + table_lines("Percentiles over the draws", filled(tables.get("percentiles", {})))
    )
