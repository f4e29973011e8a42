"""Environmental terms: building them from months, choosing among them, and testing the choice."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.fitting.curve_fitting import CurveFitter, Observations, linear_form
from fishsim.models.fitting.statistics import f_tail

ENTRY_LEVEL = 0.05


def prorating_weights(months: int, spawners_by_age: Floats) -> Floats:
    """[year, month]: the spawners that peak in each month.

    The youngest age has the last month, the next the one before, and all the rest the first.
    """
    young = months - 1
    return np.column_stack([spawners_by_age[:, young:].sum(axis=1), spawners_by_age[:, :young][:, ::-1]])


def prorate(months: Floats, spawners_by_age: Floats) -> Floats:
    """The mean of `months[year, month]`, each weighted by the spawners that peak in it."""
    weights = prorating_weights(months.shape[1], spawners_by_age)
    with np.errstate(invalid="ignore"):
        return np.asarray((weights * months).sum(axis=1) / weights.sum(axis=1))


class Step(NamedTuple):
    term: str
    f_to_enter: float
    p_value: float
    r2: float  # of the linear form, with this term in


def forward_selection(model: str, data: Observations, most_terms: int) -> list[Step]:
    """Add, one at a time, the term that most improves the model's linear form, while its F is significant.

    The density term is in from the start.
    """
    _, y, predictors = linear_form(model, data)
    names, candidates = list(data.terms), np.column_stack(list(data.terms.values()))
    design = np.column_stack([np.ones(len(y)), *predictors.values()])
    spread, total = candidates.var(axis=0) * len(y), y.var() * len(y)
    steps: list[Step] = []
    while len(steps) < most_terms and (freedom := len(y) - design.shape[1] - 1) > 1:
        basis = np.linalg.qr(design)[0]
        left, unexplained = (values - basis @ (basis.T @ values) for values in (y, candidates))
        squares = (unexplained**2).sum(axis=0)
        gains = (left @ unexplained) ** 2 / np.where(squares > 1e-10 * spread + 1e-300, squares, np.inf)
        best, rss = int(gains.argmax()), max(left @ left - gains.max(), 1e-20 * total + 1e-300)
        f = float(gains[best] / (rss / freedom))
        if not (p_value := float(f_tail(f, 1, freedom))) < ENTRY_LEVEL:
            break
        steps.append(Step(names[best], f, p_value, float(1 - rss / total)))
        design = np.column_stack([design, candidates[:, best]])
    return steps


def leave_one_out(
    model: str, lognormal: bool, data: Observations, choose: Callable[[Observations], Sequence[str]]
) -> Floats:
    """Each year's recruits, as predicted by terms chosen and a curve fitted without that year."""
    rows = np.arange(len(data))
    folds: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(data)):
        folds.setdefault(tuple(choose(data.select(rows != row))), []).append(row)
    predicted = np.full(len(data), np.nan)
    for terms, left_out in folds.items():
        fitter = CurveFitter(model, lognormal, data.with_terms(list(terms)))
        fitter.fit()
        estimates, _ = fitter.refit((rows != np.array(left_out)[:, None]).astype(float))
        for row, values in zip(left_out, estimates, strict=True):
            predicted[row] = fitter.predict(values, fitter.data.select(rows == row))[0]
    return predicted
