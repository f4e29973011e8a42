"""The statistics by which `risk` and `mse` judge a rule. Series are [rule, year, replicate]."""

import numpy as np

from fishsim.arrays import Floats


def mean_and_error(values: Floats, is_deterministic: bool) -> tuple[Floats, Floats]:
    """The mean of `values[rule, replicate]`, and its Monte Carlo standard error."""
    rules, replicates = values.shape
    if replicates == 1:
        return values.mean(axis=1), np.full(rules, 0.0 if is_deterministic else np.nan)
    return values.mean(axis=1), values.std(axis=1, ddof=1) / np.sqrt(replicates)


def share_where(comparison: np.ufunc, values: Floats, limit: float, axis: int) -> Floats:
    """The share of the values along an axis that compare so with a limit. It is missing if the limit is."""
    share = comparison(values, limit).mean(axis=axis)
    return np.where(np.isnan(limit), np.nan, share)


def rule_statistics(catch: Floats, ssb: Floats, limit: float, is_deterministic: bool) -> dict[str, Floats]:
    """The yearly change in catch, the share of years closed, and ICES's three risks with their Monte Carlo errors.

    With p(t) the share of replicates under the limit in year t, Prob1 is the mean of p and Prob3 its largest. Prob2
    is the share of replicates that are ever under it (ICES 2013, WKGMSE). The change is the mean absolute difference
    between years over the mean catch.
    """
    rules, years, replicates = catch.shape
    changes = catch[:, 1:] - catch[:, :-1]
    np.abs(changes, out=changes)
    with np.errstate(all="ignore"):
        mean_change = changes.sum(axis=1).mean(axis=1, dtype=float) / (years - 1)
        mean_catch = catch.sum(axis=1).mean(axis=1, dtype=float) / years
        statistics = {"catch_change": mean_change / mean_catch}
    statistics["share_closed"] = np.array([np.count_nonzero(one) for one in catch == 0]) / (years * replicates)

    # Sums over years come first, since each replicate is one independent observation.
    is_low = (ssb < limit).view(np.uint8)
    low_years = is_low.sum(axis=1, dtype=np.uint16)
    worst_year = is_low.sum(axis=2, dtype=np.uint32).argmax(axis=1)
    risks = {"prob1": low_years / years, "prob2": low_years > 0, "prob3": is_low[np.arange(rules), worst_year]}
    for name, by_replicate in risks.items():
        values = np.where(np.isnan(limit), np.nan, by_replicate)
        statistics[name], statistics[f"{name}_se"] = mean_and_error(values, is_deterministic)
    return statistics
