"""The input of `mse`: the operating model, the rules, and what is asked of them."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Ints, steps
from fishsim.errors import Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.history import History
from fishsim.models.population.reference_points import equilibrium, per_recruit_of
from fishsim.models.simulation.harvest import HarvestJob, long_run_unfished
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.own import OwnRule
from fishsim.models.simulation.rules.rule import Rule, sweeps_of_f, values_of
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.programs.common.rule_choice import (
    RISK_MEASURES,
    Aims,
    Columns,
    note_idle_choices,
    read_aims,
    usual_risk_measure,
)
from fishsim.programs.common.sharing import Sharing, read_sharing
from fishsim.programs.mse.model_inputs import FROM_TODAY, LENGTH_SETTINGS, read_operating_model
from fishsim.programs.mse.own_rule_needs import check_own_rules, sharing_for, with_surveys
from fishsim.programs.mse.recruitment import Recruitment
from fishsim.programs.mse.rule_inputs import names_a_rule, read_biomass, read_rules
from fishsim.programs.mse.settings import FEEDBACK_SETTINGS, MSY_OF, OWN_RULE_SETTINGS, RULE_SETTINGS
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import read_assessed

if TYPE_CHECKING:
    from fishsim.models.simulation.feedback import FeedbackJob

COLUMNS = Columns("landings_mean", "landings_p50", "catch_change")
_BPA_OVER_BLIM = 1.4
_MOST_FITS = 20_000_000
_MOST_ASSESSED_CELLS = 50_000  # as in vpa
_ROUND_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1)
_MOST_STEPS = 40
_SETTLING_YEARS = 20


class Rebuilding(NamedTuple):
    year: int
    probability: float


class MseInput(NamedTuple):
    job: HarvestJob
    history: History | None
    feedback: "FeedbackJob | None"
    recruitment: Recruitment
    outlook: Outlook | None
    rules: list[Rule]
    is_f_stated: bool
    unfished: float  # NaN unless a biomass is given as a share of it
    is_blim_stated: bool
    bpa: float | None  # if ICES's reference points are asked for
    low_ssb_today: float  # the 5th percentile of the last year's, for MSY Btrigger; NaN if it is not known
    msy_of: str
    aims: Aims | None
    risk_measure: str
    safety_measure: str  # by which a rule is featured where none is recommended
    rebuilding: Rebuilding | None
    trajectories: list[int | None]  # rules by their place; None for the best
    trajectory_replicates: int
    sharing: Sharing

    @property
    def sweeps(self) -> list[Ints]:
        return sweeps_of_f(self.rules)

    @property
    def sweeps_with_points(self) -> list[Ints]:
        """A climate that changes has no steady state, and so no reference points."""
        if self.outlook and self.outlook.changes_with_time:
            return []
        return [numbers for numbers in self.sweeps if len(numbers) >= fewest_in_sweep(self.job)]

    def by_scenario(self) -> "dict[str, MseInput]":
        """Empty if there are no scenarios."""
        if not (self.outlook and self.outlook.has_scenarios):
            return {}
        jobs = {
            one.name: self.job._replace(model=self.job.model._replace(climate=one)) for one in self.outlook.climates
        }
        return {name: self._replace(job=job) for name, job in jobs.items()}


def read_mse_input(source: Source, options: Settings, notes: Notes) -> MseInput:
    section = read_settings(source, options, "mse", "stock", notes)
    _check_company(section)
    assessed = _in_its_year(section, read_assessed(section, notes))
    model, recruitment, outlook = read_operating_model(section, assessed, notes)

    @cache
    def unfished() -> float:
        return long_run_unfished(model, by_median=bool(recruitment.weights))

    def biomass(key: str, default: float) -> float:
        return read_biomass(section[key], section.bounds(key), unfished) if key in section else default

    blim_node = section.get("blim") or Node(section.value("blim"), source.place, notes)
    blim = read_biomass(blim_node, section.bounds("blim"), unfished)
    usual_burn_in = model.years * 3 // 4 if model.starts_steady else 0
    job = HarvestJob(
        model,
        blim,
        burn_in=section.value("burn_in", usual_burn_in, most=model.years - 1),
        periods=_periods(section, model),
        rebuilt_at=biomass("rebuild_to", blim) if "rebuild_by" in section else np.nan,
    )
    feedback = None
    if "assessment" in section and "rule" in section:  # whose surveys the rules may read
        feedback = _feedback(section, assessed, job, notes)
    if "rule" in section:
        model = with_surveys(section, assessed, model, feedback)
        job = job._replace(model=model)
    rules = read_rules(section, model, unfished, lambda: _usual_sweep(model, blim))
    bpa = None
    if section.flag("ices"):
        bpa = biomass("bpa", _usual_bpa(section, blim))
        _check_ices(section, rules, blim, bpa)
    scenarios = len(outlook.climates) if outlook else 1
    _check_size(section, model, rules, scenarios)
    if "assessment" in section:
        feedback = feedback or _feedback(section, assessed, job, notes)
    check_own_rules(section, model, rules, feedback.intermediate_years if feedback else model.assessment_lag, notes)
    trajectories = _trajectories(section, len(rules))
    exported = min(section.value("trajectory_replicates"), model.errors.replicates)
    rows = scenarios * len(trajectories) * exported * model.years
    limits.enforce(section.place_of("trajectories"), rows, limits.ANNUAL_ROWS, "rows of trajectories")
    note_idle_choices(section, outlook)
    _note_idle_settings(section, job, rules)
    measure = RISK_MEASURES[section.value("risk_measure", usual_risk_measure(outlook, model.starts_steady))]
    return MseInput(
        job=job,
        history=assessed.history,
        feedback=feedback,
        recruitment=recruitment,
        outlook=outlook,
        rules=rules,
        is_f_stated="f" in section,
        unfished=unfished() if unfished.cache_info().currsize else np.nan,
        is_blim_stated="blim" in section,
        bpa=bpa,
        low_ssb_today=_low_ssb_today(section, assessed) if bpa else np.nan,
        msy_of=MSY_OF[section.value("msy_of")],
        aims=read_aims(section, measure, COLUMNS),
        risk_measure=measure,
        safety_measure=measure if outlook and outlook.has_scenarios else "prob1",
        rebuilding=_rebuilding(section, model),
        trajectories=trajectories,
        trajectory_replicates=exported,
        sharing=sharing_for(rules, read_sharing(section), notes),
    )


def _in_its_year(section: Settings, assessed: AssessedStock) -> AssessedStock:
    year = section.value("first_year", assessed.stock.year)
    if assessed.history and year != assessed.stock.year:
        section["first_year"].fail(f"this stock has its own years, and its numbers are of {assessed.stock.year}")
    return assessed._replace(stock=assessed.stock._replace(year=year))


def _feedback(section: Settings, assessed: AssessedStock, job: HarvestJob, notes: Notes) -> "FeedbackJob":
    from fishsim.programs.mse.feedback_inputs import read_feedback

    return read_feedback(section, assessed, job, notes)


def _check_company(section: Settings) -> None:
    """Refuse a setting that would otherwise do nothing."""

    def refuse(keys: Sequence[str], leader: str) -> None:
        for key in sorted(section.keys() & set(keys)):
            section[key].fail(f"this goes with {leader}")

    if "rebuild_by" not in section:
        refuse(("rebuild_to", "rebuild_chance"), "--rebuild-by")
    if "assessment" not in section:
        of_a_rule = {"survey_cv"} if "rule" in section else set()
        refuse([setting.name for setting in FEEDBACK_SETTINGS if setting.name not in of_a_rule], "--assessment")
    if not section.flag("ices"):
        refuse(("bpa", "ssb_sigma"), "--ices")
    if section.keys() >= {"bpa", "ssb_sigma"}:
        section.one_of("bpa", "ssb_sigma")


def _note_idle_settings(section: Settings, job: HarvestJob, rules: list[Rule]) -> None:
    """Those that none of these rules has a use for."""
    has_feedback = "assessment" in section
    if not any(rule.sets_f for rule in rules):
        section.note_no_effect("where no rule sets an F", "f_cv", "f_phi")
    elif not job.model.f_cv:
        section.note_no_effect("while f_cv is 0", "f_phi")
    own = [rule for rule in rules if isinstance(rule, OwnRule)]
    if not (any(rule.watches_stock for rule in rules) or section.flag("ices") or has_feedback):
        section.note_no_effect("where no rule depends on the SSB", "ssb_cv")
        if not any(rule.watches_series for rule in own):
            section.note_no_effect("where no rule depends on the SSB", "assessment_lag")
    if not any(rule.limits_change for rule in rules):
        section.note_no_effect("where no rule limits the change in catch", "lift_limits_below")
    if not (any(rule.watches_surveys for rule in rules) and job.model.surveys) and not has_feedback:
        section.note_no_effect("where no rule reads a survey", "survey_cv")
    if not (any(rule.limits_change for rule in rules) or has_feedback or any(rule.reads_last_catch for rule in own)):
        section.note_no_effect("where no rule limits the change in catch", "previous_catch")
    if not any(len(sweep) >= fewest_in_sweep(job) for sweep in sweeps_of_f(rules)):
        section.note_no_effect("without a sweep of F", "msy_of")
    if job.model.starts_steady and "environment" not in section:
        section.note_no_effect("on a steady state", "first_year")
    section.note_no_effect("here, since recruits depend on SSB and not on eggs", "fecundity")


def is_short(job: HarvestJob) -> bool:
    """Whether the statistics are of years that still remember today's stock."""
    return job.burn_in < _SETTLING_YEARS and not job.model.starts_steady


def starts_as_if_exact(job: HarvestJob) -> bool:
    """Whether the risks are of years that hang on today's numbers, whose uncertainty is not known."""
    model = job.model
    return is_short(job) and model.start_draws is None and not (model.errors.is_deterministic or model.replayed)


def fewest_in_sweep(job: HarvestJob) -> int:
    """So many values of F are taken as a request for reference points."""
    return 8 if is_short(job) else 3


def _usual_bpa(section: Settings, blim: float) -> float:
    if "ssb_sigma" in section:
        return float(blim * np.exp(1.645 * section.value("ssb_sigma")))
    return blim * _BPA_OVER_BLIM


def _low_ssb_today(section: Settings, assessed: AssessedStock) -> float:
    """Without draws, it is as far below the estimate as Blim is below the usual Bpa."""
    if not assessed.stock.recent_spawners:
        return np.nan
    if assessed.draws and "ssb_sigma" not in section:
        return float(np.percentile(assessed.draws.recent_spawners[:, -1], 5))
    return assessed.stock.recent_spawners[-1] / _usual_bpa(section, 1.0)


def _check_ices(section: Settings, rules: list[Rule], blim: float, bpa: float) -> None:
    if "blim" not in section or not blim:
        section["ices"].fail("give --blim: often the corner of a hockey stick, or the lowest spawning biomass seen")
    of_no_use = {*(setting.name for setting in (*RULE_SETTINGS, *OWN_RULE_SETTINGS)), *FROM_TODAY} - {"f", "btrigger"}
    for key in sorted(section.keys() & of_no_use):
        section[key].fail("ICES's reference points have no use for this; try it in a run without --ices")
    if _is_swept(rules, "btrigger"):
        section["btrigger"].fail("with --ices, give one MSY Btrigger or none")
    if len(rules) < 3:
        section["f"].fail("reference points need a sweep of F; leave this out for the usual one")
    if bpa < blim:
        section["bpa"].fail("this must not be below blim")


def _is_swept(rules: list[Rule], key: str) -> bool:
    return len(np.unique(values_of(rules, key))) > 1


def _check_size(section: Settings, model: OperatingModel, rules: list[Rule], scenarios: int) -> None:
    rows = {"rules": len(rules), "years": model.years} | ({"scenarios": scenarios} if scenarios > 1 else {})
    swept = [setting.name for setting in RULE_SETTINGS if _is_swept(rules, setting.name)]
    keys = [*swept, *LENGTH_SETTINGS]
    if not model.starts_steady:
        section.limit_job(rows, limits.ANNUAL_ROWS, "rows of yearly output", keys)
    work = {"replicates": model.errors.replicates, **rows}
    if "assessment" in section:
        section.limit_job(work, _MOST_FITS, "fits", ["replicates", *keys])
        cells = {"years": model.years, "ages": len(model.stock.ages)}
        section.limit_job(cells, _MOST_ASSESSED_CELLS, "years x ages to assess", LENGTH_SETTINGS)
    section.limit_job(work, limits.SIMULATED_STOCK_YEARS, "stock-years", ["replicates", *keys])
    if "assessment" in section and not names_a_rule(section):
        section["assessment"].fail("full feedback is slow, so name the rules to try, as with --f 0.2,0.3")


def _periods(section: Settings, model: OperatingModel) -> tuple[slice, ...]:
    """The short term and the long term."""
    if model.starts_steady:
        return ()
    years = model.years
    short_term = min(section.value("short_term", most=years), years)
    long_term = section.value("long_term", (years + 1) // 2, most=years)
    return slice(0, short_term), slice(years - long_term, years)


def _usual_sweep(model: OperatingModel, blim: float) -> list[float]:
    """Round steps, to well past the F at which the stock would settle under blim with its mean recruitment."""
    mean_over_curve = np.exp(model.errors.sigma**2 / 2) if model.errors.about_median else 1.0
    curve = model.curve.times(mean_over_curve).in_typical_year
    f = np.geomspace(0.02, 2, 40)
    ssb = equilibrium(per_recruit_of(model.stock, curve), curve, np.r_[0, f])["spawning_biomass"]
    is_low = ssb[1:] < np.fmin(blim, 0.1 * ssb[0])
    too_hard = f[is_low.argmax()] if is_low.any() else f[-1]
    top = min(1.4 * too_hard, 2.0)
    step = next(step for step in _ROUND_STEPS if top / step <= _MOST_STEPS)
    return list(steps(0, step, int(np.ceil(top / step)) + 1).tolist())


def _rebuilding(section: Settings, model: OperatingModel) -> Rebuilding | None:
    if "rebuild_by" not in section:
        return None
    first_year = model.stock.year
    year = section.value("rebuild_by", least=first_year + 1, most=first_year + model.years - 1)
    return Rebuilding(year, section.value("rebuild_chance"))


def _trajectories(section: Settings, rules: int) -> list[int | None]:
    if "trajectories" not in section:
        return list(range(rules)) if "replay" in section else []
    most = 2 * rules if section.flag("ices") else rules  # which runs each F with a trigger and without
    nodes = [node for item in section["trajectories"].items() for node in item.separated()]
    return list(dict.fromkeys(None if node.text() == "best" else node.whole(Range(1, most)) - 1 for node in nodes))
