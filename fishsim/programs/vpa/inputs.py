"""The input of `vpa`: a history of catches, how it is to be assessed, and what to make of the result."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.methods import cohort_methods
from fishsim.models.assessment.survey_regressions import YearClassSurvey
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.catch import CatchSource, read_catch
from fishsim.programs.common.assessments.catch_files import open_catch
from fishsim.programs.vpa.mortality_checks import MortalityChecks, read_mortality_checks
from fishsim.programs.vpa.settings import TUNING
from fishsim.programs.vpa.surveys import read_year_class_surveys
from fishsim.programs.vpa.tuning_inputs import OLDEST_F_SETTINGS, Tuning, read_tuning
from fishsim.programs.vpa.untuned_inputs import Untuned, fixed_year_classes, read_untuned
from fishsim.programs.vpa.weight_equations import WeightEquations, read_weight_equations
from fishsim.readers.at_age.settings import yearly_values
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import NOT_NEGATIVE
from fishsim.readers.source import Source

_FEW_AGES = 4  # among so few, the oldest may well be the most caught
_UNTUNED_ONLY = (
    *("terminal_f", "terminal_selectivity", "terminal_numbers", "sensitivity", "cv", "year_classes", "pinned_f"),
    *("exploitation_survey", "plus_group_is_lifetime_catch", "keep_survivors"),
)


@dataclass(frozen=True)
class VpaInput:
    place_of: Callable[[str], Place]  # a setting, for faults that show only in the analysis
    title: str
    units: str | None
    history: History  # not yet assessed
    source: CatchSource
    estimator: Untuned | Tuning
    guesses_plus_group: bool
    other_estimator: Untuned | Tuning | None  # if so, that of the other guess, where the settings allow it
    recruit_age: int
    year_class_surveys: list[YearClassSurvey]
    fleet_shares: dict[str, Floats]
    peels: int
    seed: int
    averaged_years: int
    next_recruits: float | None
    pool_survivors: bool
    scales_forecast: bool
    weight_equations: WeightEquations | None
    mortality_checks: MortalityChecks | None

    @property
    def recruit_column(self) -> int:
        return self.recruit_age - self.history.ages[0]


def read_vpa_input(source: Source, options: Settings, notes: Notes) -> VpaInput:
    section = read_settings(source, options, "vpa", "catch", notes)
    method = section.value("method")
    catch = open_catch(section, method if method in cohort_methods() else "", notes)
    history, catch_source = read_catch(section, catch, notes)
    history = replace(history, weights_mean_f=section.value("weighted_mean_f"))
    years, ages = history.years, history.ages
    _check_method(section)
    _check_size(section, len(years))
    plus_group, is_guessed = _plus_group(section, history, catch_source, notes)
    history = replace(history, plus_group=plus_group)
    surveys = []
    if "year_class_surveys" in section:
        fixed = set(fixed_year_classes(section, history))
        surveys = read_year_class_surveys(section["year_class_surveys"], years, ages, fixed)

    def read_estimator(history: History) -> Untuned | Tuning:
        if method in cohort_methods():
            return read_tuning(section, history, notes)
        return read_untuned(section, history, catch_source, surveys, notes)

    estimator = read_estimator(history)
    other_estimator = None
    if is_guessed:
        with notes.set_aside(), suppress(InputError):
            other_estimator = read_estimator(replace(history, plus_group=not plus_group))
    _note_idle_settings(section, history, catch_source, estimator)
    checks = read_mortality_checks(section["mortality_checks"], years) if "mortality_checks" in section else None
    return VpaInput(
        place_of=section.place_of,
        title=section.value("title", catch_source.name),
        units=section.value("units", catch_source.units),
        history=history,
        source=catch_source,
        estimator=estimator,
        guesses_plus_group=is_guessed,
        other_estimator=other_estimator,
        recruit_age=section.value("recruit_age", ages[0], least=ages[0], most=ages[-2]),
        year_class_surveys=surveys,
        fleet_shares=_fleet_shares(section, years),
        peels=section.value("retrospective", most=len(years) - 2),
        seed=section.value("seed"),
        averaged_years=min(section.value("average_years", most=len(years)), len(years)),
        next_recruits=section.value("next_recruits"),
        pool_survivors=section.value("pool_survivors"),
        scales_forecast=section.value("scale_forecast"),
        weight_equations=read_weight_equations(section, history),
        mortality_checks=checks,
    )


def _check_method(section: Settings) -> None:
    """Refuse the settings of other methods."""
    name = section.value("method")
    if name != "maccall":
        for key in sorted(section.keys() & {"k", "monthly_catch"}):
            section[key].fail("this is for the method maccall")
    if name in cohort_methods():
        others = {*cohort_methods(), *OLDEST_F_SETTINGS} - {name, *cohort_methods()[name].declared()}
        for key in sorted(section.keys() & {*_UNTUNED_ONLY, *others}):
            section[key].fail(f"this has no use in {name}, which finds the last year's F from the surveys")
        return
    for key in sorted(section.keys() & {setting.name for setting in TUNING}):
        section[key].fail(f"this is for the methods {' and '.join(cohort_methods())}")
    if "terminal_f" not in section and "terminal_numbers" not in section:
        advice = "give it with --terminal-f, or find it from surveys with --method xsa"
        raise InputError(section.place, f"the last year's fishing mortality is needed; {advice}")


def _note_idle_settings(section: Settings, history: History, source: CatchSource, estimator: Untuned | Tuning) -> None:
    if section.value("method") != "least-squares":
        section.note_no_effect("unless the method is least-squares", "fully_recruited_age")
    if section.value("sum_of_products") != "biomass":
        section.note_no_effect("unless sum_of_products is biomass", "scale_forecast")
    if history.plus_group:
        section.note_no_effect("with a plus group, whose survivors are pooled anyway", "pool_survivors")
    if "cv" not in section:
        section.note_no_effect("without cv", "simulations")
    if not (("cv" in section and section.value("simulations")) or section.value("bootstrap")):
        section.note_no_effect("without a bootstrap, or simulations of a cv", "seed")
    if isinstance(estimator, Tuning) and len(estimator.coverage) < 2:
        section.note_no_effect("with one survey", "leave_one_out")
    if not source.given & {"maturity", "fecundity"}:
        section.note_no_effect("without maturity", "f_before_spawning", "m_before_spawning")
    if not source.gives_spawning_biomass:
        only_saved = ["landed_fraction", "landings_weights"]
        if section.value("terminal_selectivity") == "flat" and "weights" not in source.given:
            only_saved.append("average_years")
        section.note_no_effect("without the weights and maturity that a saved stock needs", *only_saved)


def _check_size(section: Settings, years: int) -> None:
    resampled = {"resamples": section.value("bootstrap"), "years": years}
    section.limit_job(resampled, limits.REPLICATE_YEARS, "resamples x years", ["bootstrap"])
    reruns = section.value("retrospective", most=years - 2) + len(section.value("sensitivity") or ())
    rows = {"further runs": reruns, "years": years}
    section.limit_job(rows, limits.ANNUAL_ROWS, "rows of annual output", ["retrospective", "sensitivity"])


def _plus_group(section: Settings, history: History, source: CatchSource, notes: Notes) -> tuple[bool, bool]:
    """Whether the oldest age is taken as one, and whether that is a guess."""
    method = section.value("method")
    if section.value("plus_group_is_lifetime_catch"):
        return True, False
    if "plus_group" in section:
        return bool(section.value("plus_group")), False
    if section.value("oldest_f", "linked" if method == "murphy" else "") == "linked":
        return True, False
    if source.has_no_plus_group:
        return False, False
    if method == "least-squares":
        if source.holds_older_fish or source.cannot_mark_plus_group:
            doubt = "holds older fish too" if source.holds_older_fish else "may be a plus group"
            advice = "least-squares has no plus group"
            notes.warn(section.place, f"age {history.ages[-1]} {doubt}, but is taken as a true age; {advice}")
        return False, False
    if source.holds_older_fish:
        return True, False
    # A table says that it has one by a label such as 10+, so there the doubt needs a sign in the catch.
    is_heaped = bool(np.mean(history.catch_number[:, -1] > history.catch_number[:, -2]) > 0.5)
    return source.is_from_r, source.cannot_mark_plus_group or (is_heaped and len(history.ages) > _FEW_AGES)


def _fleet_shares(section: Settings, years: range) -> dict[str, Floats]:
    """Shares of the catch: from each fleet's catch, or as given if another fleet takes the rest."""
    if "fleets" not in section:
        return {}
    rest = section.value("rest_of_fleet")
    parts = {key.text(): yearly_values(node, years, NOT_NEGATIVE, 0.0) for key, node in section["fleets"].pairs()}
    total = sum(parts.values(), np.zeros(len(years)))
    if rest is None:
        return {name: part / np.where(total > 0, total, np.nan) for name, part in parts.items()}
    if (total > 1 + 1e-9).any():
        row = int((total > 1 + 1e-9).argmax())
        section["fleets"].fail(f"the shares for {years[row]} add up to {total[row]:g}, which is more than 1")
    return parts | {rest: np.maximum(1 - total, 0)}
