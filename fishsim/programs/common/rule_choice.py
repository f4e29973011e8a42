"""How `risk` and `mse` name the best rule within a risk, and what they say of it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import Notes
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.readers.declarations import NAME, NUMBER, Described, Setting, Settings
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION

RISK_MEASURES = {"per_year": "prob1", "ever": "prob2", "prob1": "prob1", "prob2": "prob2"}
RISK_MEASURES |= {"prob3": "prob3", "worst_year": "prob3"}
MAX_RISK = Setting(
    "max_risk",
    NUMBER,
    "Name the best rule within this risk, and confirm it on fresh replicates.",
    bounds=PROPORTION,
    common=True,
)
RISK_MEASURE = Setting(
    "risk_measure",
    NAME,
    "Whether max_risk is a share of years (ICES's Prob1), of replicates (Prob2), or that of the worst year (Prob3).",
    Described("per-year, or worst-year under a scenario, unless in a steady state"),
    choices=tuple(RISK_MEASURES),
)
CHOICE_OF_RULE = (
    Setting(
        "objective",
        NAME,
        "The yield that the recommended rule makes highest: its mean, or that of the median year.",
        "mean",
        choices=("mean", "median"),
        common=True,
    ),
    Setting(
        "max_closed",
        NUMBER,
        "Recommend no rule that closes the fishery in more than this share of years.",
        bounds=PROPORTION,
    ),
    Setting(
        "max_change",
        NUMBER,
        "Recommend no rule whose catch changes from year to year, on average, by more than this share of its mean.",
        bounds=NOT_NEGATIVE,
    ),
)
USUAL_RISK = 0.05
_RISK_WORDS = {
    **dict.fromkeys(("prob1", "risk_per_year"), "in an average year"),
    **dict.fromkeys(("prob2", "risk_ever"), "of ever going under the limit"),
    "prob3": "in the worst year",
}
_OFTEN_CLOSED = 0.2
_LOW_MEDIAN = 1 / 3
Statistics = dict[str, Floats]  # by rule


class Columns(NamedTuple):
    """What a program calls its statistics."""

    mean: str
    median: str
    change: str


class Aims(NamedTuple):
    objective: str  # the statistic to make highest
    risk: str
    limits: dict[str, float]  # by statistic, the risk first
    columns: Columns

    def met_by(self, statistics: Statistics) -> Bools:
        return np.asarray(np.all([~(statistics[name] > most) for name, most in self.limits.items()], axis=0))


class Recommendation(NamedTuple):
    """The best rules within the limits, down to the first that stays within them on fresh replicates."""

    positions: Ints
    fresh: Statistics
    confirmed: Bools

    @property
    def best(self) -> int | None:
        return int(self.positions[-1]) if self.confirmed[-1] else None


def read_aims(section: Settings, risk: str, columns: Columns) -> Aims | None:
    if "max_risk" not in section:
        for key in sorted(section.keys() & {setting.name for setting in CHOICE_OF_RULE}):
            section[key].fail("this is for choosing a rule; give --max-risk too")
        return None
    keys = {risk: "max_risk", "share_closed": "max_closed", columns.change: "max_change"}
    limits = {name: section.value(key) for name, key in keys.items() if key in section}
    return Aims(getattr(columns, section.value("objective")), risk, limits, columns)


def usual_risk_measure(outlook: Outlook | None, is_steady: bool = False) -> str:
    """While a stock adjusts to a worse climate, a mean over the years hides the risk of the last."""
    return "worst_year" if outlook and outlook.has_scenarios and not is_steady else "per_year"


def note_idle_choices(section: Settings, outlook: Outlook | None) -> None:
    """Of the settings that `risk` and `mse` share."""
    if "max_risk" not in section and not (outlook and outlook.has_scenarios):
        section.note_no_effect("but on the figures, since there is no --max-risk", "risk_measure")
    if not section.keys() & {"trajectories", "replay"}:
        section.note_no_effect("without --trajectories", "trajectory_replicates")


def recommend(
    aims: Aims, statistics: Statistics, afresh: Callable[[Ints], Statistics], notes: Notes, candidates: int = 20
) -> Recommendation | None:
    """The best of many is apt to have been lucky, which is why it is tried again."""
    allowed = np.flatnonzero(aims.met_by(statistics))
    best = allowed[np.lexsort((statistics[aims.risk][allowed], -statistics[aims.objective][allowed]))][:candidates]
    if not len(best):
        notes.warn(None, _why_none_is_allowed(aims, statistics))
        return None
    fresh = afresh(best)
    confirmed = aims.met_by(fresh)
    tried = slice(confirmed.argmax() + 1 if confirmed.any() else None)
    outcome = Recommendation(best[tried], {name: values[tried] for name, values in fresh.items()}, confirmed[tried])
    if outcome.best is None:
        doubt = f"none of the best {len(best)} policies stays within the risk on fresh replicates"
        notes.warn(None, f"{doubt}; use more replicates")
    else:
        _doubt_steadiness(aims, {name: values[outcome.best] for name, values in statistics.items()}, notes)
    return outcome


def best_of_the_safest(risks: Floats, yields: Floats) -> int:
    """The rule with the highest yield within the usual risk or, failing that, the lowest risk."""
    is_safe = risks <= max(USUAL_RISK, risks.min())
    return int(np.where(is_safe, yields, -1).argmax())


def _why_none_is_allowed(aims: Aims, statistics: Statistics) -> str:
    words = {aims.risk: f"the risk {_RISK_WORDS[aims.risk]}", "share_closed": "the share of years closed"}
    parts = []
    for name, most in aims.limits.items():
        lowest = np.nanmin(statistics[name], initial=np.inf)
        parts.append(f"{words.get(name, 'the yearly change in catch')} within {most:g} (the lowest is {lowest:.3g})")
    return f"no policy keeps {' and '.join(parts)}; try other rules, or ease a limit"


def _doubt_steadiness(aims: Aims, rule: Mapping[str, float], notes: Notes) -> None:
    closed = rule["share_closed"]
    mean = rule[aims.columns.mean]
    median = rule[aims.columns.median]
    if mean == 0:
        notes.warn(None, "the recommended rule takes no catch: every rule that does passes the limits")
    elif (closed > _OFTEN_CLOSED and "share_closed" not in aims.limits) or (
        median < _LOW_MEDIAN * mean and aims.objective == aims.columns.mean
    ):
        doubt = f"the recommended rule closes the fishery in {closed:.0%} of years"
        sizes = f"its median yield is {median:,.6g} against a mean of {mean:,.6g}"
        notes.warn(None, f"{doubt}, and {sizes}; for a steadier one give --objective median or --max-closed 0.1")


def doubt_edges(
    chosen: Mapping[str, float], tried: Mapping[str, Floats], natural: Mapping[str, set[float]], notes: Notes
) -> None:
    """Warn of each setting that is at an end of its sweep, unless that is an end beyond which there is nothing."""
    for name, listed in tried.items():
        value = chosen[name]
        values = listed[np.isfinite(listed)]
        if len(set(values.tolist())) > 1 and value not in natural.get(name, {0}):
            for end, superlative, comparative in ((np.max, "highest", "higher"), (np.min, "lowest", "lower")):
                if value == end(values):
                    doubt = f"the recommended {name.replace('_', ' ')} is the {superlative} tried, {value:,.10g}"
                    notes.warn(None, f"{doubt}, so a {comparative} one may do better; widen the sweep")


def performance_words(aims: Aims, statistics: Statistics, row: int) -> str:
    mean, median, change = (statistics[name][row] for name in aims.columns)
    return (
        f"its mean yield is {amount(mean)} and its median {amount(median)}. The fishery is closed in "
        f"{statistics['share_closed'][row]:.1%} of years, and the catch changes by {np.nan_to_num(change):.0%} of its "
        f"mean from year to year. The risk {_RISK_WORDS[aims.risk]} is {statistics[aims.risk][row]:.3g}"
    )
