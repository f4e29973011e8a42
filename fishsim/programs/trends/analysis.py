"""Fits the trends, correlates what they leave, and models the cycle of a stock and its year classes."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import Notes
from fishsim.models.fitting import year_classes
from fishsim.models.fitting.statistics import goodness, linear_regression
from fishsim.models.fitting.trends import Association, StrongestLag, Trend, association, polynomial_trend, strongest_lag
from fishsim.programs.trends.catch_data import CatchIndices
from fishsim.programs.trends.inputs import FEWEST_PAIRS, TrendsInput, shared_years

_NULLS = ("independent", "ar1", "ar2")
_OLDEST_FITTED = 8
_NO_STOCK = 1e-30  # ratios to less could overflow when squared
Values = dict[str, Floats]  # by series


class Paired(NamedTuple):
    years: range  # those of y
    x: Floats
    y: Floats


class Relation(NamedTuple):
    """How two series go together."""

    deviations: Paired
    values: Paired
    overall: dict[str, Association]  # of deviations, of the sure ones among them, and of values
    by_lag: dict[int, Association]
    by_period: dict[range, Association]
    strongest: StrongestLag | None


class Survival(NamedTuple):
    """By year, but for the last."""

    catch: Floats
    next_catch: Floats
    survival: Floats
    trend: Floats


class Parabola(NamedTuple):
    """Recruits per spawner as a line on the stock, and so recruits as a parabola."""

    n: int
    intercept: float
    slope: float
    parabola_r: float
    parabola_p_value: float

    def at(self, stock: Floats) -> Floats:
        return stock * (self.intercept + self.slope * stock)


class FeedbackModel(NamedTuple):
    period: range
    line: Association
    mean_age: float
    outcome: year_classes.Feedback


class Cycles(NamedTuple):
    source: str  # of the weights
    weights: Floats  # by age from 0
    lengths: Ints
    r: Floats  # by length of cycle
    null_tests: list[dict[str, Any]]
    feedback: FeedbackModel | None

    def waves(self, length: int, time: Floats) -> tuple[Floats, Floats]:
        """The stock and the year classes, as relative deviations, in a cycle of this length."""
        wave = np.exp(2j * np.pi * time / length)
        stock = wave * year_classes.cycle_response(self.weights, np.array([length])) / self.weights.sum()
        return stock.imag, wave.imag


class Analysis(NamedTuple):
    inputs: TrendsInput
    trends: dict[str, Trend]
    deviations: Values
    relations: dict[tuple[str, str], Relation]
    parabola: Parabola | None
    cycles: Cycles | None
    survival: Survival | None


def analyse(inputs: TrendsInput, notes: Notes) -> Analysis:
    trends, deviations = {}, {}
    for name, series in inputs.series.items():
        trend = polynomial_trend(series.values, series.degree)
        trends[name] = trend if series.decimals is None else trend._replace(values=trend.values.round(series.decimals))
        deviations[name] = series.values - trends[name].values
        if not deviations[name].any():
            notes.warn(
                series.place,
                "the series lies exactly on its trend, so its deviations have no correlation; "
                "lower --degree, or leave it out of --series",
            )
    relations = {pair: _relation(inputs, deviations, pair) for pair in inputs.pairs}
    parabola = _parabola(relations[inputs.spawners].values, notes) if inputs.spawners else None
    cycles = _cycles(inputs, inputs.spawners, relations[inputs.spawners], notes) if inputs.spawners else None
    return Analysis(inputs, trends, deviations, relations, parabola, cycles, inputs.catch and _survival(inputs.catch))


def _paired(inputs: TrendsInput, values: Values, pair: tuple[str, str], lag: int = 0) -> Paired:
    """The values of x are taken `lag` years after those of y."""
    x, y = (inputs.series[name] for name in pair)
    years = shared_years(range(x.years.start - lag, x.years.stop - lag), y.years)
    later = range(years.start + lag, years.stop + lag)
    return Paired(years, values[pair[0]][x.within(later)], values[pair[1]][y.within(years)])


def _in_period(paired: Paired, period: range) -> Association:
    part = slice(period.start - paired.years.start, period.stop - paired.years.start)
    return association(paired.x[part], paired.y[part])


def _relation(inputs: TrendsInput, deviations: Values, pair: tuple[str, str]) -> Relation:
    both = [inputs.series[name] for name in pair]
    terms = max(series.degree for series in both)
    left = _paired(inputs, deviations, pair)
    values = _paired(inputs, {name: series.values for name, series in inputs.series.items()}, pair)
    sure = np.all([[s not in inputs.doubtful for s in one.status[one.within(left.years)]] for one in both], axis=0)
    overall = {"deviations": association(left.x, left.y, terms)}
    if FEWEST_PAIRS <= sure.sum() < len(sure):
        overall["sure_deviations"] = association(left.x, left.y, terms, sure)
    overall["values"] = association(values.x, values.y)
    by_lag = {lag: association(*_paired(inputs, deviations, pair, lag)[1:], terms) for lag in inputs.lags}
    covered = (period for period in inputs.periods if shared_years(period, values.years) == period)
    by_period = {period: _in_period(values, period) for period in covered}
    return Relation(left, values, overall, by_lag, by_period, strongest_lag(by_lag))


def _survival(catch: CatchIndices) -> Survival:
    before, after = year_classes.apparent_survival(catch.catch, catch.survival_age - catch.ages[0])
    usable = (before > 0) & (after > 0)
    survival = after / np.where(before > 0, before, np.nan)
    trend = np.full(len(before), np.nan)
    if usable.sum() > FEWEST_PAIRS:
        x = np.arange(len(before), dtype=float)
        line = linear_regression(np.log(survival[usable]), x[usable], x[usable] ** 2).coefficients
        trend = np.exp(np.polynomial.polynomial.polyval(x, line))
    return Survival(before, after, survival, trend)


def _parabola(values: Paired, notes: Notes) -> Parabola | None:
    _, stock, classes = values
    if stock.min() < _NO_STOCK or not np.ptp(stock):
        notes.warn(
            None,
            "the stock is constant or not above 0, so recruits per spawner are not fitted; "
            "check the column that --stock names",
        )
        return None
    intercept, slope = linear_regression(classes / stock, stock).coefficients
    fit = goodness(classes, stock * (intercept + slope * stock), 2)
    return Parabola(len(stock), intercept, slope, np.sqrt(fit.r2) if fit.r2 >= 0 else np.nan, fit.p_value)


def _null_tests(
    inputs: TrendsInput, pair: tuple[str, str], deviations: Paired, weights: Floats
) -> list[dict[str, Any]]:
    _, x, y = deviations
    observed, tests = association(x, y).r, []
    degrees = inputs.series[pair[0]].degree, inputs.series[pair[1]].degree
    can_test = inputs.simulations and np.isfinite(observed) and len(x) > max(degrees) + 2
    if can_test:
        for order, name in enumerate(_NULLS):
            memory = year_classes.autoregression(y, order)
            random = np.random.default_rng([inputs.seed, order])
            simulated = year_classes.null_correlations(weights, memory, len(x), degrees, inputs.simulations, random)
            share = (1 + (simulated <= observed).sum()) / (1 + len(simulated))
            tests.append(
                {
                    "year_classes": name,
                    "observed_r": observed,
                    "median_r": np.median(simulated),
                    "r_p5": np.percentile(simulated, 5),
                    "p_value": share,
                    "p_value_se": np.sqrt(share * (1 - share) / len(simulated)),
                    "simulations": len(simulated),
                    "seed": inputs.seed,
                }
            )
    return tests


def _cycles(inputs: TrendsInput, pair: tuple[str, str], relation: Relation, notes: Notes) -> Cycles | None:
    years, stock, classes = relation.values
    oldest = min(_OLDEST_FITTED, len(stock) // 3)
    source, weights = inputs.weights or ("fitted", year_classes.fitted_weights(stock, classes, oldest))
    if not weights.any():
        notes.warn(None, "earlier year classes do not account for the stock; give spawner_weights to model it")
        return None
    if source == "fitted":
        notes.note(None, "the stock's age composition is fitted to the series; give spawner_weights if you know it")
    lengths = np.array(inputs.cycle_lengths)
    period = inputs.periods[0] if inputs.periods else years
    line, feedback = _in_period(relation.values, period), None
    if np.isfinite(line.slope):
        outcome = year_classes.feedback(weights, line.intercept, line.slope, stock.max())
        feedback = FeedbackModel(period, line, np.arange(len(weights)) @ weights / weights.sum(), outcome)
    r = np.cos(np.angle(year_classes.cycle_response(weights, lengths)))
    return Cycles(source, weights, lengths, r, _null_tests(inputs, pair, relation.deviations, weights), feedback)
