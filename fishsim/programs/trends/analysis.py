"""The tables of `trends`."""

from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.fitting import year_classes
from fishsim.models.fitting.statistics import goodness, linear_regression
from fishsim.models.fitting.trends import association, polynomial_trend
from fishsim.programs.trends.catch_data import CatchIndices
from fishsim.programs.trends.inputs import FEWEST_PAIRS, TrendsInput, shared_years
from fishsim.results import Table, columns, from_rows, stacked

_NULLS = ("independent", "ar1", "ar2")
_OLDEST_FITTED = 8
_NO_STOCK = 1e-30  # ratios to less could overflow when squared
Deviations = dict[str, Floats]


def trend_tables(found: TrendsInput, notes: Notes) -> tuple[dict[str, Table], Deviations]:
    terms, rows, deviations = [], [], {}
    for name, series in found.series.items():
        fit = polynomial_trend(series.values, series.degree)
        trend = fit.values if series.decimals is None else fit.values.round(series.decimals)
        deviations[name] = series.values - trend
        if not deviations[name].any():
            notes.warn(series.place, "the series lies exactly on its trend, so its deviations have no correlation")
        powers = np.arange(series.degree + 1)
        terms.append(
            columns(series=name, power=powers, coefficient=fit.coefficients, std_error=fit.std_errors, r2=fit.r2)
        )
        status: Any = np.array(series.status, dtype=object)
        values = {"value": series.values, "trend": trend, "deviation": deviations[name], "status": status}
        rows.append(columns(series=name, year=series.years, **values))
    return {"trends": stacked(terms), "deviations": stacked(rows)}, deviations


def paired(found: TrendsInput, values: Deviations, pair: tuple[str, str], lag: int = 0) -> tuple[range, Floats, Floats]:
    """The years of y, and the values of x taken `lag` years after those of y."""
    x, y = (found.series[name] for name in pair)
    years = shared_years(range(x.years.start - lag, x.years.stop - lag), y.years)
    return (
        years,
        values[pair[0]][x.within(range(years.start + lag, years.stop + lag))],
        values[pair[1]][y.within(years)],
    )


def plain_values(found: TrendsInput) -> Deviations:
    return {name: series.values for name, series in found.series.items()}


def correlation_tables(found: TrendsInput, deviations: Deviations) -> dict[str, Table]:
    whole, lagged, periods = [], [], []
    for pair in found.pairs:
        names, both = {"x": pair[0], "y": pair[1]}, [found.series[name] for name in pair]
        terms = max(series.degree for series in both)
        years, x, y = paired(found, deviations, pair)
        sure = np.all([[s not in found.doubtful for s in one.status[one.within(years)]] for one in both], axis=0)
        kinds = {"deviations": association(x, y, terms)}
        if FEWEST_PAIRS <= sure.sum() < len(sure):
            kinds["sure_deviations"] = association(x, y, terms, sure)
        _, x, y = paired(found, plain_values(found), pair)
        kinds["values"] = association(x, y)
        whole += [names | {"of": kind} | one._asdict() for kind, one in kinds.items()]
        for lag in found.lags:
            _, shifted, fixed = paired(found, deviations, pair, lag)
            one = association(shifted, fixed, terms)._asdict()
            lagged.append(names | {"lag": lag} | {k: v for k, v in one.items() if k not in ("intercept", "slope")})
        for period in (period for period in found.periods if shared_years(period, years) == period):
            part = slice(period.start - years.start, period.stop - years.start)
            ends = {"first_year": period[0], "last_year": period[-1]}
            periods.append(names | ends | association(x[part], y[part])._asdict())
    return {"correlations": from_rows(whole), "lags": from_rows(lagged), "periods": from_rows(periods)}


def catch_tables(catch: CatchIndices) -> dict[str, Table]:
    before, after = year_classes.apparent_survival(catch.catch, catch.survival_age - catch.ages[0])
    usable = (before > 0) & (after > 0)
    survival, trend = after / np.where(before > 0, before, np.nan), np.full(len(before), np.nan)
    if usable.sum() > FEWEST_PAIRS:
        x = np.arange(len(before), dtype=float)
        line = linear_regression(np.log(survival[usable]), x[usable], x[usable] ** 2).coefficients
        trend = np.exp(np.polynomial.polynomial.polyval(x, line))
    years = sorted({year for values in catch.indices.values() for year in values})
    indices = {f"{name}_index": [values.get(year, np.nan) for year in years] for name, values in catch.indices.items()}
    counts: dict[str, Any] = {"age": catch.survival_age, "catch": before, "next_catch": after}
    return {
        "indices": columns(year=years, **indices) if indices else {},
        "survival": columns(year=catch.years[:-1], **counts, survival=survival, trend=trend),
    }


def _per_spawner(stock: Floats, classes: Floats, notes: Notes) -> Table:
    if stock.min() < _NO_STOCK or not np.ptp(stock):
        notes.warn(None, "the stock is constant or not above 0, so recruits per spawner are not fitted")
        return {}
    intercept, slope = linear_regression(classes / stock, stock).coefficients
    fit = goodness(classes, stock * (intercept + slope * stock), 2)
    tests = {"parabola_r": np.sqrt(fit.r2) if fit.r2 >= 0 else np.nan, "parabola_p_value": fit.p_value}
    return from_rows([{"n": len(stock), "intercept": intercept, "slope": slope} | tests])


def _null_tests(found: TrendsInput, pair: tuple[str, str], deviations: Deviations, weights: Floats) -> Table:
    _, x, y = paired(found, deviations, pair)
    observed, rows = association(x, y).r, []
    degrees = found.series[pair[0]].degree, found.series[pair[1]].degree
    for order, name in (
        enumerate(_NULLS) if found.simulations and np.isfinite(observed) and len(x) > max(degrees) + 2 else ()
    ):
        memory, random = year_classes.autoregression(y, order), np.random.default_rng([found.seed, order])
        simulated = year_classes.null_correlations(weights, memory, len(x), degrees, found.simulations, random)
        share = (1 + (simulated <= observed).sum()) / (1 + len(simulated))
        rows.append(
            {"year_classes": name, "observed_r": observed, "median_r": np.median(simulated)}
            | {"r_p5": np.percentile(simulated, 5), "p_value": share}
            | {
                "p_value_se": np.sqrt(share * (1 - share) / len(simulated)),
                "simulations": len(simulated),
                "seed": found.seed,
            }
        )
    return from_rows(rows)


def spawner_tables(found: TrendsInput, pair: tuple[str, str], deviations: Deviations, notes: Notes) -> dict[str, Table]:
    years, stock, classes = paired(found, plain_values(found), pair)
    tables = {"recruits_per_spawner": _per_spawner(stock, classes, notes)}
    source, weights = found.weights or (
        "fitted",
        year_classes.fitted_weights(stock, classes, min(_OLDEST_FITTED, len(stock) // 3)),
    )
    if not weights.any():
        notes.warn(None, "earlier year classes do not account for the stock; give spawner_weights to model it")
        return tables
    if source == "fitted":
        notes.warn(None, "the stock's make-up by age is fitted to the series; spawner_weights would be surer")
    ages, lengths = np.arange(len(weights)), np.array(found.cycle_lengths)
    tables["spawner_weights"] = columns(age=ages[1:], weight=weights[1:], source=source)
    tables["cycles"] = columns(cycle_length=lengths, r=np.cos(np.angle(year_classes.cycle_response(weights, lengths))))
    tables["no_effect_test"] = _null_tests(found, pair, deviations, weights)
    period = found.periods[0] if found.periods else years
    part = slice(period.start - years.start, period.stop - years.start)
    line = association(stock[part], classes[part])
    if np.isfinite(line.slope):
        model = year_classes.feedback(weights, line.intercept, line.slope, stock.max())._asdict()
        series = {"stock_index": model.pop("stock"), "year_class_index": model.pop("year_classes")}
        setting = {"intercept": line.intercept, "slope": line.slope, "mean_age": ages @ weights / weights.sum()}
        tables["feedback"] = from_rows([{"first_year": period[0], "last_year": period[-1]} | setting | model])
        tables["feedback_series"] = columns(year=np.arange(len(series["stock_index"])), **series)
    return tables
