"""Carries the stock forward under each option."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.models.population.projection import Recruitment, Targets, project
from fishsim.models.population.reference_points import HIGHEST_F
from fishsim.models.population.year import ALL_BUT_A_TRACE
from fishsim.models.simulation.drifting_forecast import DriftingForecast
from fishsim.programs.common.environment.across import said_of
from fishsim.programs.project.advice import Advised, advise, scenario_columns
from fishsim.programs.project.inputs import ProjectInput
from fishsim.programs.project.past import past_of, status_quo_years
from fishsim.programs.project.scenarios import AdviceInput, Scenario
from fishsim.programs.project.spread import drawn_forecasts, summarised
from fishsim.programs.project.targets import Target

_MOST_REPORTED = 10  # of the options that cannot be met
_FAR_BELOW = 0.9
_OFTEN_IMPOSSIBLE = 0.05
_MOST_OF_KIND = {"catch": "selected_biomass", "landings": "landable_biomass"}


class Unmet(NamedTuple):
    """The first target of an option that no F can meet."""

    year: int  # from 0
    problem: str
    reason: str  # more briefly


class Sheet(NamedTuple):
    """What an advice sheet has besides the forecast, each of whose options is a scenario."""

    stated: AdviceInput
    advised: Advised | None
    scenarios: list[Scenario]
    columns: dict[str, Floats]  # by scenario
    past: dict[str, Floats]  # by year of the history
    status_quo_years: range | None


class Analysis(NamedTuple):
    """Arrays are [option, year]."""

    inputs: ProjectInput
    targets: Targets
    outcome: dict[str, Floats]  # with one year more, in which the last F goes on
    percent_change: Floats  # of the spawning biomass, to the next year
    percent_change_from_start: Floats
    spread: dict[str, Floats]  # over the stock's draws, if it has any
    unmet: dict[int, Unmet]  # by option
    sheet: Sheet | None
    falls_below_past: bool  # whether recruits that ignore the SSB are drawn where it is lower than ever before
    # With scenarios of the climate, the fields above are of the first.
    climates: Mapping[str, "Analysis"] = {}


def analyse(inputs: ProjectInput, notes: Notes) -> Analysis:
    """Every option meets every scenario of the climate with the same draws."""
    if not (inputs.outlook and len(inputs.outlook.climates) > 1):
        return _forecast(inputs, notes)
    climates = {}
    for climate in inputs.outlook.climates:
        with said_of(climate.name, notes):
            climates[climate.name] = _forecast(inputs._replace(climate=climate), notes)
    return next(iter(climates.values()))._replace(climates=climates)


def _forecast(inputs: ProjectInput, notes: Notes) -> Analysis:
    recruitment = _recruitment(inputs, notes)
    advised = None
    scenarios: list[Scenario] = []
    if inputs.advice:
        advised, scenarios = _with_the_advice(inputs, inputs.advice, recruitment)
        inputs = inputs._replace(options=[[inputs.advice.intermediate.target, one.target] for one in scenarios])
    targets = _as_arrays(inputs.options)
    if inputs.drifting:
        outcome, rows = _medians(inputs, inputs.drifting.forecast, targets)
        unmet = _unmet_medians(inputs, targets, outcome)
    else:
        outcome = project(inputs.stock, targets, recruitment)
        unmet = _unmet_ssb(inputs, targets, outcome, notes)
        for option, one in _unmet_catches(inputs, targets, outcome).items():
            unmet[option] = min(one, unmet.get(option, one), key=lambda own: own.year)
        rows = drawn_forecasts(inputs, _as_decided(inputs, targets, outcome), recruitment) if inputs.draws else []
    _tell_of_unmet(inputs, unmet, notes)
    is_possible = np.full(targets.values.shape, True)
    for option, one in unmet.items():
        is_possible[option, one.year :] = False
    outcome = _up_to_the_impossible(outcome, is_possible)
    spread = {name: np.array([row[name] for row in rows]) for name in (rows[0] if rows else ())}
    spread = {name: np.where(is_possible, values, np.nan) for name, values in spread.items()}
    if spread:
        _doubt_impossible_draws(inputs, np.nan_to_num(spread["share_impossible"]), notes)
    falls_below_past = bool(spread) and _doubt_recruits_at_low_ssb(inputs, outcome["spawning_biomass"], notes)

    sheet = None
    if inputs.advice:
        columns = scenario_columns(inputs.advice, inputs.stock, outcome)
        past = past_of(inputs.history, inputs.intervals)
        sheet = Sheet(inputs.advice, advised, scenarios, columns, past, status_quo_years(inputs.stock, inputs.history))
    ssb = outcome["spawning_biomass"]
    before = np.where(ssb > 0, ssb, np.nan)
    return Analysis(
        inputs,
        targets,
        outcome,
        percent_change=100 * (ssb[:, 1:] / before[:, :-1] - 1),
        percent_change_from_start=100 * (ssb[:, 1:] / before[:, :1] - 1),
        spread=spread,
        unmet=unmet,
        sheet=sheet,
        falls_below_past=falls_below_past,
    )


def _as_arrays(options: list[list[Target]]) -> Targets:
    return Targets(
        values=np.array([[target.value for target in option] for option in options]),
        kinds=np.array([[target.kind for target in option] for option in options]),
    )


def _with_the_advice(
    inputs: ProjectInput, stated: AdviceInput, recruitment: Recruitment
) -> tuple[Advised | None, list[Scenario]]:
    """The advice comes first. The row of Fmsy would only repeat it, unless it is reduced."""

    def trial(target: Target) -> tuple[Floats, Floats]:
        outcome = project(inputs.stock, _as_arrays([[stated.intermediate.target, target]]), recruitment)
        return outcome["f"][0], outcome["spawning_biomass"][0]

    advised = advise(stated.points, inputs.stock.year + 1, trial)
    if advised is None:
        return None, stated.scenarios
    return advised, [advised.scenario, *stated.scenarios[advised.step == "fmsy" :]]


def _as_decided(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats]) -> Targets:
    """Managers cannot see which draw is true. To reach an SSB, or to follow advice, they set the forecast's catch."""
    is_by_catch = (targets.kinds == "spawning_biomass") | (inputs.advice is not None)
    values = np.where(is_by_catch, outcome["catch"][:, :-1], targets.values)
    return Targets(values, np.where(is_by_catch, "catch", targets.kinds))


def _medians(
    inputs: ProjectInput, forecast: DriftingForecast, targets: Targets
) -> tuple[dict[str, Floats], list[dict[str, Floats]]]:
    medians, rows = [], []
    for values, kinds in zip(targets.values, targets.kinds, strict=True):
        drawn = forecast.run(Targets(values, kinds), inputs.draw_count, inputs.seed)
        medians.append({name: np.median(own, axis=0) for name, own in drawn.items()})
        rows.append(summarised(inputs, drawn) | {"share_impossible": np.full(len(values), np.nan)})
    return {name: np.array([one[name] for one in medians]) for name in medians[0]}, rows


def _recruitment(inputs: ProjectInput, notes: Notes) -> Recruitment:
    joined = inputs.joined

    def numbers(year: int, parents: Floats | None) -> Floats | float:
        if joined and parents is not None:
            return inputs.curve_for(year).in_typical_year(parents)
        if joined:
            when = inputs.stock.year + year
            notes.note(None, f"the parents of {when}'s recruits are not known, so the curve is not used for them")
        return inputs.recruits[min(year, len(inputs.recruits)) - 1]

    return Recruitment(joined.lag if joined else 1, numbers)


def _unmet_catches(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats]) -> dict[int, Unmet]:
    kinds = [targets.kinds == kind for kind in _MOST_OF_KIND]
    most = np.select(kinds, [outcome[name][:, :-1] for name in _MOST_OF_KIND.values()], np.inf)
    return _too_large(inputs, (targets.values > 0) & (targets.values >= most * ALL_BUT_A_TRACE), most)


def _unmet_medians(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats]) -> dict[int, Unmet]:
    kinds = [targets.kinds == kind for kind in _MOST_OF_KIND]
    taken = np.select(kinds, [outcome["catch"][:, :-1], outcome["yield"][:, :-1]], np.inf)
    return _too_large(inputs, taken < targets.values * (1 - 1e-6), taken)


def _too_large(inputs: ProjectInput, is_too_large: Bools, most: Floats) -> dict[int, Unmet]:
    unmet = {}
    for option in np.flatnonzero(is_too_large.any(axis=1)).tolist():
        year = int(is_too_large[option].argmax())
        value, kind, _ = inputs.options[option][year]
        wanted = f"a catch of {value:g} is" if kind == "catch" else f"landings of {value:g} are"
        problem = f"{wanted} impossible in {inputs.stock.year + year}: the most that can be taken is"
        reason = f"at most {amount(most[option, year])} can be taken"
        unmet[option] = Unmet(year, f"{problem} {most[option, year]:.7g}", reason)
    return unmet


def _unmet_ssb(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats], notes: Notes) -> dict[int, Unmet]:
    """A target may take some closed years to reach, but must be met by the last year for which it is set."""
    reached = outcome["spawning_biomass"][:, 1:]
    missed = (targets.kinds == "spawning_biomass") & ~np.isclose(reached, targets.values, rtol=1e-6, atol=0)
    unmet: dict[int, Unmet] = {}
    for option, year in np.argwhere(missed).tolist():
        target, *later = inputs.options[option][year:]
        ssb = reached[option, year]
        wanted = f"a spawning biomass of {target.value:g}"
        if ssb < target.value and later and target.node and later[0].node is target.node:
            remark = f"{wanted} cannot be reached in one year, so the fishery closes until it can"
            notes.note(target.node.place, remark)
            continue
        bound = "with no fishing it is" if ssb < target.value else "the hardest fishing still leaves"
        problem = f"no F gives {wanted} in {inputs.stock.year + year + 1}: {bound} {ssb:.7g}"
        reason = "even no fishing leaves only" if ssb < target.value else bound
        unmet.setdefault(option, Unmet(year, problem, f"{reason} an SSB of {amount(ssb)}"))
    return unmet


def _tell_of_unmet(inputs: ProjectInput, unmet: dict[int, Unmet], notes: Notes) -> None:
    """It is an error only if no option is left. An advice sheet marks its own rows."""
    for option in sorted(unmet, key=lambda option: (unmet[option].year, option))[:_MOST_REPORTED]:
        year, problem, _ = unmet[option]
        node = inputs.options[option][year].node
        if node and len(unmet) == len(inputs.options):
            node.fail(problem)
        if node and not inputs.advice:
            notes.warn(node.place, f"{problem}, so option {option + 1} has no results from then on")


def _doubt_impossible_draws(inputs: ProjectInput, shares: Floats, notes: Notes) -> None:
    """An advice sheet is bound to have some scenarios that ask too much, so there only the first row matters."""
    shares = shares[:1] if inputs.advice else shares
    option, year = np.unravel_index(shares.argmax(), shares.shape)
    if shares[option, year] > _OFTEN_IMPOSSIBLE:
        doubt = f"in {shares[option, year]:.0%} of the draws, option {option + 1} asks for more fish than there are"
        effect = f"those give all that they can, at an F that is shown as {HIGHEST_F:g}"
        notes.warn(None, f"{doubt} in {inputs.stock.year + year}, and {effect}; try a smaller catch")


def _doubt_recruits_at_low_ssb(inputs: ProjectInput, ssb: Floats, notes: Notes) -> bool:
    """Whether there is that doubt. Only parents count whose young spawn within the forecast."""
    stock = inputs.stock
    if inputs.history is None or inputs.joined or inputs.stated_recruits or not (stock.maturity > 0).any():
        return False
    years_to_spawn = int(stock.ages[(stock.maturity >= stock.maturity.max() / 4).argmax()])
    parents = ssb[: 1 if inputs.advice else None, : max(ssb.shape[1] - years_to_spawn, 0)]
    lowest = np.nanmin(inputs.history.spawning_biomass(), initial=np.inf)
    is_low = parents < _FAR_BELOW * lowest
    if is_low.any():
        option = int(is_low.any(axis=1).argmax())
        doubt = f"under option {option + 1} the SSB falls to {amount(np.nanmin(parents[option]))}"
        doubt += f", where the lowest yet is {amount(lowest)}, but recruits are drawn as if they did not depend on it"
        notes.warn(None, f"{doubt}, so the later risks are too low; give a curve with --recruitment")
    return bool(is_low.any())


def _up_to_the_impossible(outcome: dict[str, Floats], is_possible: Bools) -> dict[str, Floats]:
    """A year's starting numbers stand if the year before was possible."""
    during = np.column_stack([is_possible, is_possible[:, -1]])
    before = np.column_stack([np.full(len(is_possible), True), is_possible])
    masks = {"numbers": before[..., None], "recruits": before, "total_biomass": before}
    return {name: np.where(masks.get(name, during), values, np.nan) for name, values in outcome.items()}
