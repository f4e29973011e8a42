"""Every number that `mse` reports."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import Notes
from fishsim.models.simulation.harvest import PERCENTILES, Statistics
from fishsim.models.simulation.harvest_rules import FLEET, Rules, rules_of
from fishsim.programs.common.rule_choice import Recommendation, doubt_edges, recommend
from fishsim.programs.mse.inputs import MseInput
from fishsim.programs.mse.reference_points import Row, at_these, ices_sequence, reference_points, sweeps_of_f
from fishsim.programs.mse.trials import Trials

_FAN_REPLICATES, _FAN_HISTORIES = 1000, 3
_HIGHEST_REBUILDING_F, _REBUILDING_STEP = 2.0, 0.001
_SKEWED = 3  # a mean this many times the median comes from a few histories
_OFTEN_FAILED, _FAR_BIAS = 0.05, 0.2


class Fan(NamedTuple):
    percentiles: dict[str, Floats]  # [PERCENTILES, year]
    histories: dict[str, Floats]  # [replicate, year]


class Analysis(NamedTuple):
    inputs: MseInput
    trials: Trials
    rules: Rules
    statistics: Statistics
    points: list[tuple[int, list[Row]]]  # for each sweep of F: its first rule, and its reference points
    recommendation: Recommendation | None
    best: int | None  # the recommended rule
    featured: int  # that, or else the one to draw
    rebuilding: Row
    trajectories: dict[int, dict[str, Floats]]  # by rule: [replicate, year]

    @property
    def years(self) -> Ints:
        """Calendar years from today, and otherwise years from 1."""
        world = self.inputs.job.world
        return np.arange(world.years) + (1 if world.starts_steady else world.stock.year)

    @property
    def sweeps(self) -> list[Ints]:
        return sweeps_of_f(self.rules)

    def fan(self) -> Fan:
        """The spread of the featured rule's years. Only figures need this second pass."""
        is_known = bool(self.inputs.job.periods)
        series = self.trials.histories(
            self.rules.select(slice(self.featured, self.featured + 1)), _FAN_HISTORIES if is_known else _FAN_REPLICATES
        )
        spread = {
            name: np.array([self.statistics[f"yearly_{name}_p{percent}"][self.featured] for percent in PERCENTILES])
            if is_known
            else np.percentile(values, PERCENTILES, axis=0)
            for name, values in series.items()
        }
        return Fan(spread, {name: values[:_FAN_HISTORIES] for name, values in series.items()})


def analyse(inputs: MseInput, notes: Notes) -> Analysis:
    trials, rules, aims = Trials(inputs.job, inputs.feedback, inputs.sharing, notes), inputs.rules, inputs.aims
    if inputs.bpa is None:
        statistics = trials.statistics(rules)
        points = reference_points(inputs, trials, statistics)
    else:
        rules, statistics, rows = ices_sequence(inputs, trials)
        points = [(0, rows)]
    overall = {name: values for name, values in statistics.items() if values.ndim == 1}

    def afresh(rows: Ints) -> Statistics:
        return trials.afresh().statistics(rules.select(rows))

    recommendation = aims and recommend(aims, overall, afresh, notes, 3 if inputs.feedback else 20)
    best = recommendation.best if recommendation else None
    is_safe = overall["prob1"] <= max(0.05, overall["prob1"].min())
    featured = int(np.where(is_safe, overall["landings_p50"], -1).argmax()) if best is None else best
    _doubt(inputs, rules, overall, best, featured, notes)
    followed = dict.fromkeys(featured if number is None else number for number in inputs.trajectories)
    trajectories = {n: trials.histories(rules.select(slice(n, n + 1)), inputs.trajectory_replicates) for n in followed}
    rebuilding = _rebuilding(inputs, trials) if inputs.rebuilding else {}
    return Analysis(inputs, trials, rules, statistics, points, recommendation, best, featured, rebuilding, trajectories)


def _doubt(
    inputs: MseInput, rules: Rules, statistics: Statistics, best: int | None, featured: int, notes: Notes
) -> None:
    world = inputs.job.world
    if (unbounded := statistics["share_unbounded"]).any():
        doubt = f"in up to {100 * unbounded.max():.3g}% of histories the stock grows without limit"
        notes.warn(None, f"{doubt}, and its recruits are held at 10,000 times the usual; give a curve with a ceiling")
    elif (mean := statistics["ssb_mean"][featured]) > _SKEWED * statistics["ssb_p50"][featured] > 0:
        doubt = f"the mean spawning biomass is {mean / statistics['ssb_p50'][featured]:.2g} times the median"
        notes.warn(None, f"{doubt}, since a few histories are far above the rest; go by the medians")
    sets_catch = (rules.kinds != "f") | (rules.max_decrease < 1) | bool(inputs.feedback or world.first_catch)
    if (capped := statistics["share_f_capped"] * sets_catch).any():
        doubt = (
            f"under {np.count_nonzero(capped)} rule(s) the quota cannot always be taken, "
            f"in up to {100 * capped.max():.3g}% of years"
        )
        notes.warn(None, f"{doubt}; F is then held at max_f, and share_f_capped counts those years")
    if "failed_fits" in statistics and statistics["failed_fits"].sum() > _OFTEN_FAILED * statistics["fits"].sum():
        doubt = f"{statistics['failed_fits'].sum():,} of the {statistics['fits'].sum():,} assessments did not converge"
        notes.warn(
            None, f"{doubt}, and kept the quota of the year before; strengthen the shrinkage, or tie ages together"
        )
    if "ssb_bias" in statistics and abs(bias := statistics["ssb_bias"][featured]) > _FAR_BIAS:
        doubt = f"the assessment misjudges the spawners by {bias:+.0%}, so the rule does not give the F that it names"
        notes.warn(None, f"{doubt}; check the oldest ages' F and the shrinkage in vpa before you choose a rule")
    if best is None:
        return
    same_kind = rules.select(rules.kinds == rules.kinds[best])
    tried = {name: values for name, values in same_kind._asdict().items() if inputs.bpa is None or name == "f"}
    if np.array_equal(same_kind.lower_quota_level, same_kind.upper_quota_level):
        tried.pop("upper_quota_level", None)
    natural = {
        "age_at_recruitment": {FLEET, *world.stock.ages[[0, -1]].tolist()},
        "max_decrease": {1},
        "max_increase": {np.inf},
    }
    doubt_edges({name: getattr(rules, name)[best] for name in tried}, tried, natural, notes)
    errs_in_f = world.f_cv and rules.kinds[best] == "f"
    if not (inputs.feedback or errs_in_f or world.ssb_cv or world.chance.catch_cv or world.chance.is_certain):
        doubt = "the rule is chosen as if the stock were known exactly, which understates its risk"
        notes.warn(
            None, f"{doubt}; give --f-cv 0.212 --f-phi 0.423 for rules on F, --ssb-cv for quotas, or --assessment"
        )


def _rebuilding(inputs: MseInput, trials: Trials) -> Row:
    """The highest constant F that leaves the chance wanted. On the same histories, the chance falls with F."""
    assert inputs.rebuilding is not None
    (year, wanted), job = inputs.rebuilding, inputs.job
    index, rule = year - job.world.stock.year, rules_of([{"f": 0.0}])
    trials = trials.where(years=index + 1)
    trials = trials._replace(job=trials.job._replace(burn_in=0, periods=(slice(None),)))
    tried: dict[float, tuple[float, float]] = {}
    f = np.array([0.0, _HIGHEST_REBUILDING_F])
    while True:
        statistics = trials.statistics(at_these(rule, f))
        outcomes = zip(statistics["yearly_share_rebuilt"][:, index], statistics["landings_p50"], strict=True)
        tried |= dict(zip(f.tolist(), outcomes, strict=True))
        high = min((level for level, (chance, _) in tried.items() if chance < wanted), default=np.inf)
        low = max((level for level in tried if level < high), default=np.nan)
        if not _REBUILDING_STEP < high - low < np.inf:
            break
        f = np.linspace(low, high, 3 if inputs.feedback else 14)[1:-1]
    if np.isnan(low):
        doubt = f"even with no fishing, the chance of rebuilding by {year} is only {tried[0][0]:.3g}"
        trials.notes.warn(None, f"{doubt}; give a later --rebuild-by")
    elif high == np.inf:
        trials.notes.warn(
            None, f"the stock is above {job.rebuilt_at:.6g} in {year} at any F up to {low:g}; check --rebuild-to"
        )
    chance, landings = tried.get(low, (np.nan, np.nan))
    aim = {"year": year, "ssb": job.rebuilt_at, "chance_wanted": wanted}
    return aim | {"f": low, "chance": chance, "landings_p50": landings, "chance_unfished": tried[0][0]}
