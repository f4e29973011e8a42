"""The statistics by which `risk` and `mse` judge a rule. Series are [rule, year, replicate]."""

import numpy as np

from fishsim.arrays import Floats


def mean_and_error(values: Floats, is_certain: bool) -> tuple[Floats, Floats]:
    """The mean of `values[rule, replicate]`, and its Monte Carlo standard error."""
    count = values.shape[1]
    unknown = np.full(len(values), 0.0 if is_certain else np.nan)
    return values.mean(axis=1), values.std(axis=1, ddof=1) / np.sqrt(count) if count > 1 else unknown


def rule_statistics(catch: Floats, spawners: Floats, limit: float, is_certain: bool) -> dict[str, Floats]:
    """The yearly change in catch, the share of years closed, and ICES's three risks with their Monte Carlo errors.

    With p(t) the share of histories under the limit in year t, Prob1 is the mean of p and Prob3 its largest. Prob2
    is the share of histories that are ever under it (ICES 2013, WKGMSE). The change is the mean absolute difference
    between years over the mean catch.
    """
    rules, years, replicates = catch.shape
    steps, is_low = catch[:, 1:] - catch[:, :-1], (spawners < limit).view(np.uint8)
    # Sums over years come first, since each replicate is one independent observation.
    low_years, worst = is_low.sum(axis=1, dtype=np.uint16), is_low.sum(axis=2, dtype=np.uint32).argmax(axis=1)
    changes, totals = (values.sum(axis=1).mean(axis=1, dtype=float) for values in (np.abs(steps, out=steps), catch))
    with np.errstate(all="ignore"):
        statistics = {"catch_change": changes / (years - 1) / (totals / years)}
    statistics["share_closed"] = np.array([np.count_nonzero(one) for one in catch == 0]) / (years * replicates)
    risks = {"prob1": low_years / years, "prob2": np.sign(low_years), "prob3": is_low[np.arange(rules), worst]}
    for name, values in risks.items():
        statistics[name], statistics[f"{name}_se"] = mean_and_error(values + 0.0 * limit, is_certain)
    return statistics
