"""The counts over many stocks, as the manual's tables, and the goals that they miss."""

import numpy as np

from tests.coverage.stocks import CASES
from tests.coverage.trials import METHODS

SAMS_OWN = 84  # in 100, where its assumptions fail
LEAST_HELD = 90
MOST_FALSE_ALARMS = 10
LEAST_IN_RANGE = 85  # for a range of 90
WIDEST_GAP = 7.5  # in points, by which a risk may be understated or a chance overstated

# The cases that meet each method's assumptions. XSA's shrinkage takes F to have no trend.
_EXACT_CATCH = ("clean", "poor-recruitment", "f-rising", "f-falling")
ASSUMPTIONS_HOLD = {
    "xsa": ("clean", "poor-recruitment"),
    "xsa-weak": ("clean",),
    "adapt": _EXACT_CATCH,
    "sam": ("clean", "poor-recruitment", "noisy-catches"),
}
_INTERVALS = {"SSB": "ssb", "Mean F": "f"}
_TABLES = {
    "The last year's 95% intervals": {
        "Stocks": ["stocks"],
        "SSB held": ["ssb"],
        "Mean F held": ["f"],
        "SSB missed with no warning": ["silent_miss"],
        "Fit failed": ["failed"],
    },
    "Forecasts": {
        "Within the 5-95% range": ["range"],
        "`project` risk: stated, true": ["project_stated", "project_true"],
        "`mse` risk: stated, true": ["mse_stated", "mse_true"],
        "Rebuilding: stated, true": ["rebuilding_stated", "rebuilding_true"],
        "Says its risks are too low: `project`, `mse`": ["project_says_so", "mse_says_so"],
    },
    "Warnings": {
        "Mohn's rho": ["rho"],
        "One-sided residuals": ["one_sided"],
        "One value": ["one_value"],
        "Shrinkage": ["shrinkage"],
        "Year effects": ["year_effects"],
        "F too smooth": ["smooth_f"],
        "Any": ["warned"],
    },
}


def percentages(trials):
    """The mean of each count over the stocks that have it."""
    trials = [one | {"silent_miss": not (one["ssb"] or one["warned"])} if "ssb" in one else one for one in trials]
    names = {name for one in trials for name in one}
    shares = {name: 100 * np.nanmean([float(one[name]) for one in trials if name in one]) for name in names}
    return shares | {"stocks": len(trials)}


def _cell(shares, names):
    return ", ".join(f"{shares[name]:.0f}" if name in shares else "-" for name in names)


def markdown(results):
    """`results` has the percentages by case and method."""
    lines = []
    for title, columns in _TABLES.items():
        lines += [f"### {title}", "", f"| Case | Method | {' | '.join(columns)} |", "|---|---|" + "--:|" * len(columns)]
        for (case, method), shares in results.items():
            cells = [_cell(shares, names) for names in columns.values()]
            lines.append(f"| {CASES[case].title} | {METHODS[method][0]} | {' | '.join(cells)} |")
        lines.append("")
        if "SSB held" in columns and (shares := results.get(("year-effects", "sam"))):
            held = f"held the SSB in {shares['advised_ssb']:.0f} and mean F in {shares['advised_f']:.0f}"
            lines += [f"With year effects, and `--survey-correlation ar` wherever it was advised, `sam` {held}.", ""]
    return "\n".join(lines)


def missed_goals(results):
    for (case, method), shares in results.items():
        for miss in _misses(case, method, shares):
            yield f"{CASES[case].title}, {METHODS[method][0]}: {miss}"


def is_too_close_to_call(case, method, shares):
    """Whether a count that has a goal is within a standard error of it, on either side."""
    if shares["failed"] == 100:
        return False
    goals = {"range": LEAST_IN_RANGE} if case == "clean" else {}
    for name in _INTERVALS.values():
        if case in ASSUMPTIONS_HOLD[method]:
            goals[name] = LEAST_HELD
        elif method == "sam":
            goals[f"advised_{name}"] = SAMS_OWN
    errors = {name: np.sqrt(goal * (100 - goal) / shares["stocks"]) for name, goal in goals.items()}
    return any(abs(shares[name] - goal) < errors[name] for name, goal in goals.items())


def _misses(case, method, shares):
    if shares["failed"] == 100:
        yield "every fit failed"
        return
    holds = case in ASSUMPTIONS_HOLD[method]
    for label, name in _INTERVALS.items():
        if holds and shares[name] < LEAST_HELD:
            yield f"the interval of {label} held in {shares[name]:.1f}, and the goal is {LEAST_HELD}"
        elif method == "sam" and shares[f"advised_{name}"] < SAMS_OWN:
            yield f"the interval of {label} held in {shares[f'advised_{name}']:.1f}, and the goal is {SAMS_OWN}"
    if case != "clean":
        return
    if shares["warned"] >= MOST_FALSE_ALARMS:
        yield f"{shares['warned']:.1f} in 100 had a warning, and the goal is under {MOST_FALSE_ALARMS}"
    if shares["range"] < LEAST_IN_RANGE:
        yield f"the forecast's range held in {shares['range']:.1f}, and the goal is {LEAST_IN_RANGE}"
    gaps = {
        "project's risk is understated": shares["project_true"] - shares["project_stated"],
        "mse's risk is understated": shares["mse_true"] - shares["mse_stated"],
        "the chance of rebuilding is overstated": shares["rebuilding_stated"] - shares["rebuilding_true"],
    }
    for words, gap in gaps.items():
        if gap > WIDEST_GAP:
            yield f"{words} by {gap:.1f} points, and the goal is at most {WIDEST_GAP}"
