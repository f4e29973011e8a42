"""The input of `vpa`: catch data, the method, and what to make of the result."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.biomass import ERROR_SOURCES
from fishsim.models.assessment.cohort import CohortInput
from fishsim.models.assessment.surveys import ExploitationSurvey, YearClassSurvey
from fishsim.models.population.catch import fishing_mortality, mean_abundance
from fishsim.programs.vpa.catch_data import CatchData, read_catch_data
from fishsim.programs.vpa.mortality_checks import MortalityChecks, read_mortality_checks
from fishsim.programs.vpa.settings import TUNED, TUNING
from fishsim.programs.vpa.surveys import read_exploitation_survey, read_year_class_surveys
from fishsim.programs.vpa.tuning_inputs import TuningInput, read_tuning
from fishsim.readers.at_age.settings import grid_values, values_for, yearly_values
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.tables.monthly_series import read_months, read_series

_UNTUNED_ONLY = (
    *("terminal_f", "terminal_selectivity", "terminal_numbers", "sensitivity", "cv", "year_classes", "pinned_f"),
    *("exploitation_survey", "plus_group_is_lifetime_catch", "keep_survivors"),
)


@dataclass(frozen=True)
class VpaInput:
    place_of: Callable[[str], Place]  # a setting, for faults that show only in the analysis
    title: str
    units: str | None
    data: CatchData
    method: str
    cohorts: CohortInput
    fully_recruited: int  # as a column
    mean_f_ages: slice
    recruit_column: int
    from_surveys: dict[int, str]  # year classes whose size a survey gives
    exploitation_survey: ExploitationSurvey | None
    year_class_surveys: list[YearClassSurvey]
    fleet_shares: dict[str, Floats]
    sensitivity: list[float]
    peels: int
    cvs: dict[str, float]
    simulations: int
    seed: int
    averaged_years: int
    next_recruits: float | None
    pool_survivors: bool
    weight_equations: dict[int, dict[str, float]]
    earlier_weights: Floats  # of the year before the first, for those equations
    mortality_checks: MortalityChecks | None
    fixed_by: str  # the setting that fixes the sizes of cohorts, if any does
    terminal_mean_f: float | None  # if it is to be spread by the recent selectivity
    is_oldest_rule_stated: bool
    tuning: TuningInput | None

    @property
    def fixed_last_year(self) -> Bools:
        """The ages of the last year whose size is given."""
        return np.asarray(np.asarray(self.cohorts.known_numbers)[-1] > 0)

    @property
    def holds_terminal_f(self) -> bool:
        """Whether the oldest age has the terminal F in most earlier years too."""
        is_free = np.isnan(self.cohorts.oldest_f[:-1]).mean() > 0.5
        return self.cohorts.oldest_rule == "terminal" and self.method != "least-squares" and bool(is_free)


def read_vpa_input(source: Source, options: Settings, notes: Notes) -> VpaInput:
    section = read_settings(source, options, "vpa", "catch", notes)
    data = read_catch_data(section, notes)
    years, ages = data.years, data.ages
    if "m" not in data.biology:
        raise InputError(section.place, "natural mortality is not known; give it with --m")
    method = section.value("method")
    _check_method(section, method)
    classes = (
        section["year_classes"].by_number(Range(years[0] - ages[0], years[-1] - ages[0]))
        if "year_classes" in section
        else {}
    )
    surveys = (
        read_year_class_surveys(section["year_class_surveys"], years, ages, set(classes))
        if "year_class_surveys" in section
        else []
    )
    cvs = section["cv"].section(ERROR_SOURCES) if "cv" in section else {}
    if cvs and not ("weights" in data.biology and data.biology.keys() & {"maturity", "fecundity"}):
        section["cv"].fail("spawning biomass needs weights, and maturity or fecundity")
    weight = np.where(
        np.isnan(data.products["landings"]), data.products["calculated_weight"], data.products["landings"]
    )
    equations = section["weight_equations"].by_number(Range(ages[0], ages[-1])) if "weight_equations" in section else {}
    from_file = equations and "weights" in section and not section["weights"].is_list
    cohorts = _cohort_input(section, data, method, classes, notes)
    if "catch" in cvs and not cohorts.cohorts_stand_alone:
        what = "years x ages, for a CV of the catch where one cohort's F comes from others,"
        limits.enforce(cvs["catch"].place, data.catch.size, limits.TIED_DELTA_CELLS, what)
    if method == "least-squares":
        limits.enforce(section.place_of("method"), len(years), limits.LEAST_SQUARES_YEARS, "years, for least squares,")
    _check_size(section, len(years))
    return VpaInput(
        place_of=section.place_of,
        title=section.value("title", data.name),
        units=section.value("units"),
        mortality_checks=read_mortality_checks(section["mortality_checks"], years)
        if "mortality_checks" in section
        else None,
        fixed_by="year_classes" if classes else "terminal_numbers",
        terminal_mean_f=_terminal_mean_f(section, cohorts),
        is_oldest_rule_stated="oldest_f" in section,
        tuning=read_tuning(section, data, cohorts, notes) if method in TUNED else None,
        data=data,
        method=method,
        cohorts=cohorts,
        fully_recruited=section.value("fully_recruited_age", max(ages[0], ages[-1] - 2), least=ages[0], most=ages[-2])
        - ages[0],
        mean_f_ages=_age_slice(section, "mean_f_ages", ages) or slice(len(ages) // 3, len(ages) - (len(ages) > 3)),
        recruit_column=section.value("recruit_age", ages[0], least=ages[0], most=ages[-2]) - ages[0],
        from_surveys={
            born: node.choice(s.name for s in surveys) for born, node in classes.items() if not node.is_number
        },
        exploitation_survey=read_exploitation_survey(section["exploitation_survey"], years, weight)
        if "exploitation_survey" in section
        else None,
        year_class_surveys=surveys,
        fleet_shares=_fleet_shares(section, years),
        sensitivity=section.value("sensitivity"),
        peels=section.value("retrospective", most=len(years) - 2),
        cvs={name: node.number(section.bounds("cv")) for name, node in cvs.items()},
        simulations=section.value("simulations"),
        seed=section.value("seed"),
        averaged_years=min(section.value("average_years", most=len(years)), len(years)),
        next_recruits=section.value("next_recruits"),
        pool_survivors=section.value("pool_survivors"),
        weight_equations={
            age: {key.text(): value.number() for key, value in node.pairs()} for age, node in equations.items()
        },
        earlier_weights=grid_values(section["weights"], [years[0] - 1], ages, NOT_NEGATIVE, "weights", False)
        if from_file
        else np.full((1, len(ages)), np.nan),
    )


def _check_method(section: Settings, method: str) -> None:
    if method not in TUNED:
        for key in sorted(section.keys() & {setting.name for setting in TUNING}):
            section[key].fail("this is for the methods xsa and adapt")
        if "terminal_f" not in section and "terminal_numbers" not in section:
            advice = "give it with --terminal-f, or find it from surveys with --method xsa"
            raise InputError(section.place, f"the last year's fishing mortality is needed; {advice}")
        return
    own = ("adapt", "oldest_f", "oldest_f_ages") if method == "xsa" else ("xsa",)
    for key in sorted(section.keys() & {*_UNTUNED_ONLY, *own}):
        section[key].fail(f"this has no use in {method}, which finds the last year's F from the surveys")


def _terminal_mean_f(section: Settings, problem: CohortInput) -> float | None:
    if section.value("terminal_selectivity") == "flat":
        return None
    if "terminal_f" not in section or np.ptp(problem.terminal_f):
        section["terminal_selectivity"].fail("recent spreads one value over the ages, so give terminal_f just one")
    return float(problem.terminal_f[0])


def _age_slice(section: Settings, key: str, ages: range) -> slice | None:
    if key not in section:
        return None
    first, last = section.value(key, least=ages[0], most=ages[-1])
    return slice(first - ages[0], last - ages[0] + 1)


def _check_size(section: Settings, years: int) -> None:
    resampled = {"resamples": section.value("bootstrap"), "years": years}
    section.limit_job(resampled, limits.REPLICATE_YEARS, "resamples x years", ["bootstrap"])
    reruns = section.value("retrospective", most=years - 2) + len(section.value("sensitivity") or ())
    rows = {"further runs": reruns, "years": years}
    section.limit_job(rows, limits.ANNUAL_ROWS, "rows of annual output", ["retrospective", "sensitivity"])


def _cohort_input(
    section: Settings, data: CatchData, method: str, classes: dict[int, Node], notes: Notes
) -> CohortInput:
    years, ages, m = data.years, data.ages, data.biology["m"]
    mean_ages = _age_slice(section, "oldest_f_ages", ages)
    if method == "adapt" and not section.keys() & {"oldest_f", "oldest_f_ages"}:  # a rule that converges
        if section.value("plus_group", data.holds_older_fish):
            section["oldest_f"] = section["method"].like("linked")
        else:
            mean_ages = slice(max(len(ages) - 4, 0), len(ages) - 1)
    rule = section.value(
        "oldest_f",
        "linked" if method == "murphy" else "mean" if mean_ages else "terminal",
    )
    lifetime = section.value("plus_group_is_lifetime_catch")
    plus_group = section.value("plus_group", rule == "linked" or (data.holds_older_fish and method != "least-squares"))
    if (rule == "linked" and (lifetime or not plus_group)) or (method == "murphy" and rule != "linked"):
        raise InputError(
            section.place_of("method"),
            "Murphy's linked solution needs an ordinary plus group, and finds its F itself",
        )
    if (rule == "mean") != bool(mean_ages):
        raise InputError(section.place_of("oldest_f"), "oldest_f: mean and oldest_f_ages go together")
    if method == "least-squares" and (plus_group or rule != "terminal"):
        raise InputError(
            section.place_of("method"),
            "least-squares finds the oldest age's F itself, and takes it as a true age",
        )
    if "plus_group" not in section and not (plus_group or lifetime) and (data.holds_older_fish or data.is_suite):
        doubt = "holds older fish too" if data.holds_older_fish else "may be a plus group"
        advice = (
            "least-squares has no plus group" if method == "least-squares" else "say --plus-group or --no-plus-group"
        )
        notes.warn(section.place, f"age {ages[-1]} {doubt}, but is taken as a true age; {advice}")

    known = np.full(data.catch.shape, np.nan)
    if "terminal_numbers" in section:
        known[-1] = values_for(
            section["terminal_numbers"],
            ages,
            "age",
            section.bounds("terminal_numbers"),
            np.nan if "terminal_f" in section else None,
        )
    for born, node in classes.items():
        known[born + ages[0] - years[0], 0] = node.number(POSITIVE) if node.is_number else np.nan
    if "terminal_f" in section:
        terminal = values_for(section["terminal_f"], ages, "age", section.bounds("terminal_f"))
    elif method in TUNED:
        terminal = np.ones(len(ages))  # until it is fitted
    else:  # an earlier year's oldest fish still need an F, and take the one that the last year's imply
        terminal = np.clip(fishing_mortality(data.catch[-1] / known[-1], m[-1]), 1e-6, 20)
    pinned = (
        yearly_values(section["pinned_f"], years, section.bounds("pinned_f"), np.nan)
        if "pinned_f" in section
        else np.full(len(years), np.nan)
    )
    if not np.isnan(pinned[-1]) and pinned[-1] != terminal[-1]:
        notes.warn(section["pinned_f"].place, f"the F of the last year, {years[-1]}, is terminal_f and not this")
    k, shares = _approximation(section, method, years, m)
    kind = "lifetime" if lifetime else "separate" if plus_group else ""
    weighted, keep = section.value("weighted_mean_f"), section.value("keep_survivors")
    return CohortInput(data.catch, m, terminal, pinned, rule, mean_ages, weighted, kind, k, shares, known, keep)


def _approximation(section: Settings, method: str, years: range, m: Floats) -> tuple[Floats | None, Floats | None]:
    """k by year and age, or the monthly shares of the catch that it is to be found from."""
    keys_set = [key for key in ("k", "monthly_catch") if key in section]
    if method != "maccall":
        for key in keys_set:
            section[key].fail("this is for the method maccall")
        return (np.exp(m / 2) if method == "pope" else None), None
    if not keys_set:
        return 1 / mean_abundance(m), None  # MacCall's (1986) value for an even catch
    if section.one_of("k", "monthly_catch") == "k":
        k = yearly_values(section["k"], years, section.bounds("k"), np.nan)
        for row in np.flatnonzero(np.isnan(k[:-1])):
            section["k"].fail(f"there is no value for {years[row]}")
        return np.nan_to_num(k, nan=1.0)[:, None], None  # the last year needs none
    node = section["monthly_catch"]
    series, *others = read_series(node).values()
    if others:
        node.fail("expected one series of monthly catches")
    first = read_months(section["first_month"])[0] if "first_month" in section else 0
    absent = np.full(12, np.nan)
    catches = np.array(
        [np.r_[series.get(year, absent)[first:], series.get(year + 1, absent)[:first]] for year in years[:-1]]
    )
    for row in np.flatnonzero(~(catches >= 0).all(axis=1) | ~(catches.sum(axis=1) > 0)):
        node.fail(f"the season of {years[row]} needs twelve monthly catches, none negative and some above 0")
    return None, np.vstack([catches / catches.sum(axis=1, keepdims=True), np.full(12, 1 / 12)])


def _fleet_shares(section: Settings, years: range) -> dict[str, Floats]:
    """Shares of the catch: from each fleet's catch, or as given if another fleet takes the rest."""
    if "fleets" not in section:
        return {}
    rest = section.value("rest_of_fleet")
    parts = {key.text(): yearly_values(node, years, NOT_NEGATIVE, 0.0) for key, node in section["fleets"].pairs()}
    total = sum(parts.values(), np.zeros(len(years)))
    if rest is None:
        return {name: part / np.where(total > 0, total, np.nan) for name, part in parts.items()}
    for row in np.flatnonzero(total > 1 + 1e-9):
        section["fleets"].fail(f"the shares for {years[row]} add up to {total[row]:g}, which is more than 1")
    return parts | {rest: np.maximum(1 - total, 0)}
