"""The tables of `vpa`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError
from fishsim.estimators import cohort_convergence, m_from_effort, z_from_mean_length
from fishsim.models.assessment.biomass import delta_variances, simulated_deviation
from fishsim.models.assessment.cohort import CohortInput
from fishsim.models.assessment.surveys import exploitation_fit, power_curve
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.stock import Stock
from fishsim.programs.vpa.analysis import Analysis, mean_f, solve, year_class_sizes
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.readers.at_age.settings import yearly_values
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, POSITIVE
from fishsim.results import Table, columns, from_rows, stacked


def vpa_tables(found: VpaInput, analysis: Analysis, stock: Stock) -> dict[str, Table]:
    data, (given, cohorts, biology, predicted_weights) = found.data, analysis
    years, level = np.array(data.years), mean_f(found, cohorts)

    def by_cell(values: Floats | None) -> Table:
        known = values is not None and not np.isnan(values).all()
        return columns(year=years[:, None], age=np.array(data.ages), value=np.asarray(values)) if known else {}

    spawners = stock.number * stock.maturity
    retrospective = _retrospective(found, analysis)
    tables = {
        "numbers": by_cell(cohorts.numbers),
        "fishing_mortality": by_cell(cohorts.f),
        "summary": _summary(found, analysis),
        "catch": by_cell(given.catch),
        "biomass": by_cell(cohorts.numbers * biology.weights),
        "selectivity": by_cell(cohorts.f / np.where(level > 0, level, np.nan)[:, None]),
        "survivors": columns(
            year=stock.year,
            age=stock.ages,
            value=stock.number,
            biomass=stock.number * stock.weight,
            spawning_biomass=spawners * stock.weight,
        ),
        "catch_totals": columns(year=years, **data.products),
        "growth": columns(**data.sizes) if data.sizes else {},
        "predicted_weights": by_cell(predicted_weights),
        "seasonal_k": {} if given.monthly_shares is None else columns(year=years[:-1], k=cohorts.k[:-1]),
        "fleets": stacked(
            columns(fleet=name, year=years, share=share, f=share * level) for name, share in found.fleet_shares.items()
        ),
        "sensitivity": stacked(_sensitivity(found, analysis, value) for value in found.sensitivity),
        "retrospective": retrospective,
        "mohns_rho": _mohns_rho(retrospective),
        "uncertainty": _uncertainty(found, analysis),
        **_survey_tables(found, analysis),
        "mortality_checks": from_rows(list(_mortality_checks(found, analysis))),
    }
    return {name: table for name, table in tables.items() if table}


def _summary(found: VpaInput, analysis: Analysis) -> Table:
    """Each year's spawners, beside the recruits that they bore."""
    given, cohorts, biology, _ = analysis
    ages, column = np.array(found.data.ages), found.recruit_column
    lag, level = int(ages[column]), mean_f(found, cohorts)
    spawners = biology.spawners(cohorts, given.m)

    def borne(values: Floats) -> Floats:
        return np.append(np.where(cohorts.numbers[:, column] > 0, values, np.nan), np.full(lag, np.nan))[lag:]

    with np.errstate(invalid="ignore"):
        return columns(
            year=np.array(found.data.years),
            spawning_biomass=biology.spawning_biomass(cohorts, given.m),
            recruits=borne(cohorts.numbers[:, column]),
            recruit_biomass=borne(cohorts.numbers[:, column] * biology.weights[:, column]),
            recruit_age=lag,
            total_biomass=(cohorts.numbers * biology.weights).sum(axis=1),
            total_number=cohorts.numbers.sum(axis=1),
            spawning_number=spawners.sum(axis=1),
            spawner_mean_age=spawners @ ages / spawners.sum(axis=1),
            mean_f=level,
            exploitation_rate=exploitation_rate(level, given.m[:, found.mean_f_ages].mean(axis=1)),
        )


def _trial(found: VpaInput, analysis: Analysis, given: CohortInput) -> dict[str, Any]:
    given, cohorts = solve(found, given)
    count = len(given.catch)
    return {
        "year": np.array(found.data.years[:count]),
        "mean_f": mean_f(found, cohorts),
        "spawning_biomass": analysis.biology.through(count).spawning_biomass(cohorts, given.m),
        "first_age_number": cohorts.numbers[:, 0],
    }


def _unsettled(found: VpaInput, analysis: Analysis) -> CohortInput:
    """The input as calibrated, but with the oldest age's F left to the method again."""
    return replace(analysis.given, oldest_f=found.cohorts.oldest_f)


def _sensitivity(found: VpaInput, analysis: Analysis, value: float) -> Table:
    given = _unsettled(found, analysis)
    scaled = replace(given, terminal_f=given.terminal_f * value / given.terminal_f[-1])
    return columns(terminal_f=value, **_trial(found, analysis, scaled))


def _retrospective(found: VpaInput, analysis: Analysis) -> Table:
    given, count = _unsettled(found, analysis), len(found.data.years)
    peels = range(found.peels + 1) if found.peels else ()
    return stacked(columns(peel=peel, **_trial(found, analysis, given.through(count - peel))) for peel in peels)


def _mohns_rho(table: Table) -> Table:
    """The mean relative error of each shortened analysis in its last year."""
    if not table:
        return {}
    ends = np.flatnonzero(np.append(np.diff(table["peel"]), 1))[1:]
    full = table["year"][ends] - table["year"][0]
    with np.errstate(all="ignore"):
        return from_rows(
            [{"name": name, "rho": (table[name][ends] / table[name][full] - 1).mean()} for name in list(table)[2:]]
        )


def _uncertainty(found: VpaInput, analysis: Analysis) -> Table:
    if not found.cvs:
        return {}
    given, cohorts, biology, _ = analysis
    parts, biomass = delta_variances(given, biology, found.cvs), biology.spawning_biomass(cohorts, given.m)
    deviation = np.sqrt(sum(parts.values()))
    simulated = (
        simulated_deviation(given, biology, found.cvs, found.simulations, found.seed) if found.simulations else np.nan
    )
    cv = deviation / np.where(biomass > 0, biomass, np.nan)
    by_source = {f"sd_from_{source}": np.sqrt(variance) for source, variance in parts.items()}
    return columns(
        year=np.array(found.data.years),
        spawning_biomass=biomass,
        sd=deviation,
        cv=cv,
        simulated_sd=simulated,
        **by_source,
    )


def _survey_tables(found: VpaInput, analysis: Analysis) -> dict[str, Table]:
    years, level = np.array(found.data.years), mean_f(found, analysis.cohorts)
    fits, index, predictions = [], {}, []
    if survey := found.exploitation_survey:
        fit = exploitation_fit(survey, years, level)
        trend = {
            "name": "survey_trend",
            "equation": "index = a exp(b (year - first survey year))",
            "a": np.exp(fit.trend.intercept),
        }
        line = {
            "name": "f_on_exploitation",
            "equation": "F = a + b catch / smoothed index",
            "a": fit.regression.intercept,
        }
        fits += [
            trend | {"b": fit.trend.slope, "r": fit.trend.r},
            line | {"b": fit.regression.slope, "r": fit.regression.r},
        ]
        whole = columns(
            year=years,
            index=survey.values,
            smoothed_index=fit.smoothed,
            exploitation_index=fit.exploitation,
            mean_f=level,
            predicted_f=fit.predicted_f,
        )
        index = {name: values[~np.isnan(survey.values)] for name, values in whole.items()}
    for one in found.year_class_surveys:
        sizes = year_class_sizes(found, one, analysis.cohorts)
        curve, predicted = power_curve(one, sizes)
        fits.append(
            {
                "name": one.name,
                "equation": f"number at age {one.age} = a index^b",
                "a": np.exp(curve.intercept),
                "b": curve.slope,
                "r": curve.r,
            }
        )
        seen = ~np.isnan(one.values)
        predictions.append(
            columns(
                name=one.name,
                year_class=one.year_classes[seen],
                index=one.values[seen],
                number=sizes[seen],
                predicted=predicted[seen],
                in_fit=one.in_fit[seen],
            )
        )
    return {
        "survey_fits": from_rows(fits),
        "exploitation_index": index,
        "year_class_predictions": stacked(predictions),
    }


def _mortality_checks(found: VpaInput, analysis: Analysis) -> Iterator[dict[str, Any]]:
    """Estimates to hold the assumed M against, and how fast the analysis forgets its terminal F."""
    if "mortality_checks" not in found.settings:
        return
    checks = found.settings["mortality_checks"].section(("mean_lengths", "effort", "convergence_at"))
    years, m = found.data.years, analysis.given.m[:, found.mean_f_ages].mean(axis=1)
    node = found.settings["mortality_checks"]
    try:
        for node in checks["mean_lengths"].items() if "mean_lengths" in checks else ():
            names = ("mean_length", "cutoff", "asymptotic_length", "k")
            sample = node.section(("year", *names))
            z = z_from_mean_length(*(sample[name].number(POSITIVE) for name in names))
            yield {"name": "z_from_mean_length", "case": sample["year"].number(), "value": z}
        if "effort" in checks:
            section = (node := checks["effort"]).section(("index", "catch"))
            index, catch = (yearly_values(section[key], years, NOT_NEGATIVE, np.nan) for key in ("index", "catch"))
            effort, totals = catch / np.where(index > 0, index, np.nan), mean_f(found, analysis.cohorts) + m
            for row in np.flatnonzero(~np.isnan(index)):
                yield from (
                    {"name": name, "case": float(years[row]), "value": values[row]}
                    for name, values in (("effort", effort), ("z", totals))
                )
            intercepts = m_from_effort(effort[~np.isnan(effort)], totals[~np.isnan(effort)])
            yield from (
                {"name": f"m_from_{name}", "case": None, "value": value} for name, value in intercepts._asdict().items()
            )
    except InputError as error:
        if error.place.source in ("z_from_mean_length", "m_from_effort"):
            node.fail(error.problem)
        raise
    for f in checks["convergence_at"].numbers(MORTALITY) if "convergence_at" in checks else ():
        yield {
            "name": "convergence_percent",
            "case": f,
            "value": round(float(cohort_convergence(f, m.mean())), 3),
        }
