"""The input of a cohort analysis that starts from a terminal F."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.cohort import CohortInput
from fishsim.models.assessment.survey_regressions import ExploitationSurvey, YearClassSurvey
from fishsim.models.assessment.uncertainty import ERROR_SOURCES
from fishsim.models.population.catch import fishing_mortality, mean_abundance
from fishsim.models.population.history import History
from fishsim.programs.vpa.catch import CatchSource
from fishsim.programs.vpa.surveys import read_exploitation_survey
from fishsim.readers.at_age.settings import values_for, yearly_values
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import POSITIVE, Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.settings import Node
from fishsim.readers.tables.monthly_series import read_months, read_series


@dataclass(frozen=True)
class Untuned:
    place_of: Callable[[str], Place]  # a setting, for faults that show only in the analysis
    history: History
    method: str
    cohorts: CohortInput
    fully_recruited_age: int
    terminal_mean_f: float | None  # if it is to be spread by the recent selectivity
    selectivity_years: int  # how many that is the mean of
    is_oldest_rule_stated: bool
    fixed_by: str  # the setting that fixes the sizes of cohorts, if any does
    from_surveys: dict[int, YearClassSurvey]  # the year classes whose size a survey gives
    exploitation_survey: ExploitationSurvey | None
    sensitivity: list[float]
    cvs: dict[str, float]
    simulations: int

    @property
    def mean_f_columns(self) -> slice:
        return self.history.columns(self.history.mean_f_ages)

    @property
    def fixed_last_year(self) -> Bools:
        """The ages of the last year whose size is given."""
        return np.asarray(np.asarray(self.cohorts.known_numbers)[-1] > 0)

    @property
    def holds_terminal_f(self) -> bool:
        """Whether the oldest age has the terminal F in most earlier years too."""
        is_free = np.isnan(self.cohorts.oldest_f[:-1]).mean() > 0.5
        return self.cohorts.oldest_rule == "terminal" and self.method != "least-squares" and bool(is_free)


def fixed_year_classes(section: Settings, history: History) -> dict[int, Node]:
    """By year of birth, a size or the name of a survey."""
    if "year_classes" not in section:
        return {}
    first_age = history.ages[0]
    return section["year_classes"].by_number(Range(history.years[0] - first_age, history.years[-1] - first_age))


def read_untuned(
    section: Settings, history: History, source: CatchSource, surveys: list[YearClassSurvey], notes: Notes
) -> Untuned:
    method = section.value("method")
    ages = history.ages
    year_classes = fixed_year_classes(section, history)
    cohorts = _cohort_input(section, history, year_classes, notes)
    if method == "least-squares":
        what = "years, for least squares,"
        limits.enforce(section.place_of("method"), len(history.years), limits.LEAST_SQUARES_YEARS, what)
    by_name = {survey.name: survey for survey in surveys}
    return Untuned(
        place_of=section.place_of,
        history=history,
        method=method,
        cohorts=cohorts,
        fully_recruited_age=section.value(
            "fully_recruited_age", max(ages[0], ages[-1] - 2), least=ages[0], most=ages[-2]
        ),
        terminal_mean_f=_terminal_mean_f(section, cohorts),
        selectivity_years=section.value("average_years", most=len(history.years)),
        is_oldest_rule_stated="oldest_f" in section,
        fixed_by="year_classes" if year_classes else "terminal_numbers",
        from_surveys={born: by_name[node.choice(by_name)] for born, node in year_classes.items() if not node.is_number},
        exploitation_survey=_exploitation_survey(section, history, source),
        sensitivity=section.value("sensitivity"),
        cvs=_cvs(section, source, cohorts),
        simulations=section.value("simulations"),
    )


def _terminal_mean_f(section: Settings, problem: CohortInput) -> float | None:
    if section.value("terminal_selectivity") == "flat":
        return None
    if "terminal_f" not in section or np.ptp(problem.terminal_f):
        section["terminal_selectivity"].fail("recent spreads one value over the ages, so give terminal_f just one")
    return float(problem.terminal_f[0])


def _exploitation_survey(section: Settings, history: History, source: CatchSource) -> ExploitationSurvey | None:
    if "exploitation_survey" not in section:
        return None
    landings = source.totals["landings"]
    weight_caught = np.where(np.isnan(landings), source.totals["calculated_weight"], landings)
    return read_exploitation_survey(section["exploitation_survey"], history.years, weight_caught)


def _cvs(section: Settings, source: CatchSource, problem: CohortInput) -> dict[str, float]:
    nodes = section["cv"].section(ERROR_SOURCES) if "cv" in section else {}
    if nodes and not source.gives_spawning_biomass:
        section["cv"].fail("spawning biomass needs weights, and maturity or fecundity")
    if "catch" in nodes and not problem.cohorts_stand_alone:
        what = "years x ages, for a CV of the catch where one cohort's F comes from others,"
        limits.enforce(nodes["catch"].place, problem.catch.size, limits.TIED_DELTA_CELLS, what)
    return {name: node.number(section.bounds("cv")) for name, node in nodes.items()}


def _cohort_input(section: Settings, history: History, year_classes: dict[int, Node], notes: Notes) -> CohortInput:
    plus_group = "separate" if history.plus_group else ""
    if section.value("plus_group_is_lifetime_catch"):
        plus_group = "lifetime"
    rule, mean_ages = _oldest_rule(section, history, plus_group)
    known_numbers = _known_numbers(section, history, year_classes)
    if "terminal_f" in section:
        terminal_f = values_for(section["terminal_f"], history.ages, "age", section.bounds("terminal_f"))
    else:  # an earlier year's oldest fish still need an F, and take the one that the last year's imply
        implied = fishing_mortality(history.catch_number[-1] / known_numbers[-1], history.m[-1])
        terminal_f = np.clip(implied, 1e-6, 20)
    k, monthly_shares = _approximation(section, history)
    return CohortInput(
        catch=history.catch_number,
        m=history.m,
        terminal_f=terminal_f,
        oldest_f=_pinned_f(section, history.years, terminal_f[-1], notes),
        oldest_rule=rule,
        mean_ages=mean_ages,
        weighted_mean=history.weights_mean_f,
        plus_group=plus_group,
        k=k,
        monthly_shares=monthly_shares,
        known_numbers=known_numbers,
        keep_survivors=section.value("keep_survivors"),
    )


def _oldest_rule(section: Settings, history: History, plus_group: str) -> tuple[str, slice | None]:
    """Where the oldest age's F comes from in earlier years, and the columns of any mean that gives it."""
    method = section.value("method")
    mean_ages = None
    usual = "terminal"
    if "oldest_f_ages" in section:
        first, last = section.value("oldest_f_ages", least=history.ages[0], most=history.ages[-1])
        mean_ages = history.columns(range(first, last + 1))
        usual = "mean"
    rule = section.value("oldest_f", "linked" if method == "murphy" else usual)
    if (rule == "linked" and plus_group != "separate") or (method == "murphy" and rule != "linked"):
        problem = "Murphy's linked solution needs an ordinary plus group, and finds its F itself"
        raise InputError(section.place_of("method"), problem)
    if (rule == "mean") != bool(mean_ages):
        raise InputError(section.place_of("oldest_f"), "oldest_f: mean and oldest_f_ages go together")
    if method == "least-squares" and (section.value("plus_group") or rule != "terminal"):
        problem = "least-squares finds the oldest age's F itself, and takes it as a true age"
        raise InputError(section.place_of("method"), problem)
    return rule, mean_ages


def _known_numbers(section: Settings, history: History, year_classes: dict[int, Node]) -> Floats:
    known = np.full(history.m.shape, np.nan)
    if "terminal_numbers" in section:
        default = np.nan if "terminal_f" in section else None
        bounds = section.bounds("terminal_numbers")
        known[-1] = values_for(section["terminal_numbers"], history.ages, "age", bounds, default)
    for born, node in year_classes.items():
        known[born + history.ages[0] - history.years[0], 0] = node.number(POSITIVE) if node.is_number else np.nan
    return known


def _pinned_f(section: Settings, years: range, terminal_f: float, notes: Notes) -> Floats:
    if "pinned_f" not in section:
        return np.full(len(years), np.nan)
    pinned = yearly_values(section["pinned_f"], years, section.bounds("pinned_f"), np.nan)
    if not np.isnan(pinned[-1]) and pinned[-1] != terminal_f:
        notes.warn(section["pinned_f"].place, f"the F of the last year, {years[-1]}, is terminal_f and not this")
    return pinned


def _approximation(section: Settings, history: History) -> tuple[Floats | None, Floats | None]:
    """k by year and age, or the monthly shares of the catch that it is to be found from."""
    method = section.value("method")
    if method == "pope":
        return np.exp(history.m / 2), None
    if method != "maccall":
        return None, None
    if not section.keys() & {"k", "monthly_catch"}:
        return 1 / mean_abundance(history.m), None  # MacCall's (1986) value for an even catch
    if section.one_of("k", "monthly_catch") == "monthly_catch":
        return None, _monthly_shares(section, history.years)
    k = yearly_values(section["k"], history.years, section.bounds("k"), np.nan)
    if np.isnan(k[:-1]).any():  # the last year needs none
        section["k"].fail(f"there is no value for {history.years[int(np.isnan(k).argmax())]}")
    return np.nan_to_num(k, nan=1.0)[:, None], None


def _monthly_shares(section: Settings, years: range) -> Floats:
    node = section["monthly_catch"]
    by_year, *others = read_series(node).values()
    if others:
        node.fail("expected one series of monthly catches")
    first = read_months(section["first_month"])[0] if "first_month" in section else 0
    absent = np.full(12, np.nan)
    account_for_years(node.notes, str(node.value), by_year, years if first else years[:-1])
    shares = []
    for year in years[:-1]:
        season = np.r_[by_year.get(year, absent)[first:], by_year.get(year + 1, absent)[:first]]
        if not ((season >= 0).all() and season.sum() > 0):
            node.fail(f"the season of {year} needs twelve monthly catches, none negative and some above 0")
        shares.append(season / season.sum())
    return np.vstack([*shares, np.full(12, 1 / 12)])
