"""Random inputs for each program. A program's function gives a few, which between them use all its settings."""

from copy import copy
from dataclasses import replace
from functools import cache
from zlib import crc32

import numpy as np
import yaml

from fishsim.programs.sam.settings import STRUCTURE
from tests.laws.case import Case, converted, from_files, saved_text
from tests.laws.random_stock import RandomStock, rounded
from tests.laws.survey_cases import survey_cases
from tests.support import table_text

GROWTH = {"asymptotic_length": 430.0, "k": 0.25, "t0": -1.5, "weight_coefficient": 1.5e-6, "weight_exponent": 3.2}
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@cache
def cases_of(program, seed):
    return list(globals()[f"{program}_cases"](seed))


def random_stock(seed, purpose, **options):
    return RandomStock(np.random.default_rng([seed, crc32(purpose.encode())]), **options)


def _share(stock, low, high):
    """Two decimals, which cards can hold."""
    return round(float(stock.random.uniform(low, high)), 2)


def _two_areas(text):
    """A table with its rows over again for another area, for `where` to choose between."""
    header, *rows = text.splitlines()
    others = [year + comma + rest.replace("1", "2") for year, comma, rest in (row.partition(",") for row in rows)]
    return "\n".join([f"area,{header}", *(f"north,{row}" for row in rows), *(f"south,{row}" for row in others), ""])


def _monthly_table(stock, years):
    return table_text(year=years, **{month: rounded(stock.random.uniform(1, 9, len(years))) for month in MONTHS})


# Assessments


def cohort_case(seed):
    stock = random_stock(seed, "cohort")
    landings = (stock.catch * stock.catch_weights).sum(axis=1)
    files = {
        "catch.csv": stock.wide_table(stock.catch),
        "weights.csv": stock.wide_table(stock.weights),
        "months.csv": _monthly_table(stock, [*stock.years, stock.years[-1] + 1]),
    }
    settings = {
        "catch": "catch.csv",
        "method": "murphy",
        "plus_group": True,
        "terminal_f": rounded(stock.f[-1]),
        "m": rounded(stock.m),
        "weights": "weights.csv",
        "catch_weights": rounded(stock.catch_weights[-1]),
        "maturity": rounded(stock.maturity),
        "mean_f_ages": stock.mean_f_ages,
        "landings": stock.by_year(landings, 0.99, 1.01),
    }
    examples = {
        "monthly_catch": "months.csv",
        "year_classes": {stock.years[-2] - stock.ages[0]: 2000},
        "growth": GROWTH,
        "weight_equations": {stock.ages[1]: {"intercept": 0.5, f"w{stock.ages[0]}": 0.6}},
        "fleets": {"trawl": stock.by_year(0.4)},
        "exploitation_survey": {"index": stock.by_year(stock.spawners), "catch": stock.by_year(landings)},
        "year_class_surveys": {"larvae": {"index": stock.by_year(np.roll(stock.numbers[:, 0], -stock.ages[0]))}},
        "cv": {"catch": 0.1, "m": 0.2},
        "mortality_checks": {"convergence_at": [0.2, 0.5]},
    }
    defaults = {
        "ages": f"{stock.ages[0]}-{stock.ages[-1]}",
        "years": f"{stock.years[0]}-{stock.years[-1]}",
        "recruit_age": stock.ages[0],
        "landings_weights": settings["catch_weights"],
    }
    return Case("vpa", "murphy", stock, settings, files, examples=examples, defaults=defaults, is_sound=False)


def xsa_case(seed):
    stock = random_stock(seed, "xsa")
    files = {
        "canum.txt": stock.lowestoft_file(2, stock.catch),
        "weca.txt": stock.lowestoft_file(3, stock.catch_weights),
        "west.txt": stock.lowestoft_file(4, stock.weights),
        "natmor.txt": stock.lowestoft_file(5, stock.m),
        "matprop.txt": stock.lowestoft_file(6, stock.maturity),
        "fleet.txt": stock.tuning_file(),
    }
    files["index.txt"] = "\n".join(["A random stock", "1", *files, ""])
    controls = {"fse": 1.5, "qage": stock.ages[3], "rage": stock.ages[0], "min_nse": 0.3, "shk_yrs": 3, "shk_ages": 2}
    settings = {
        "catch": "index.txt",
        "method": "xsa",
        "xsa": controls | {"tspower": 3, "tsrange": 20, "tol": 1e-7},
        "plus_group": True,
        "mean_f_ages": stock.mean_f_ages,
        "leave_one_out": False,
        "landings": stock.by_year((stock.catch * stock.catch_weights).sum(axis=1), 1.01, 1.03),
    }
    examples = {"use_surveys": "Spring", "adapt": {"flat_from": stock.ages[3]}}
    defaults = {"use_surveys": ["Spring", "Autumn"], "surveys": "fleet.txt"}
    defaults |= {"m": rounded(stock.m), "maturity": rounded(stock.maturity)}
    return Case("vpa", "xsa", stock, settings, files, examples=examples, defaults=defaults)


def adapt_case(seed):
    stock = random_stock(seed, "adapt")
    files = {"catch.csv": stock.wide_table(stock.catch), "survey.csv": stock.survey_table()}
    settings = {
        "catch": "catch.csv",
        "surveys": "survey.csv",
        "method": "adapt",
        "adapt": {"flat_from": stock.ages[3]},
        "plus_group": True,
        "m": rounded(stock.m),
        "weights": rounded(stock.weights[-1]),
        "maturity": rounded(stock.maturity),
        "mean_f_ages": stock.mean_f_ages,
    }
    return Case("vpa", "adapt", stock, settings, files, examples={"xsa": {"fse": 1.0}})


def vpa_cases(seed):
    murphy = cohort_case(seed)
    stock = murphy.stock
    yield from (murphy, xsa_case(seed), adapt_case(seed))
    yield from survey_cases(random_stock(seed, "surveys"))
    by_month = murphy.but(method="maccall", monthly_catch="months.csv", plus_group=False, terminal_f=0.4)
    by_month = by_month.but(catch_weights=None, landings=None, m=0.2, weights=1.5, maturity=0.5)
    yield replace(by_month, name="maccall", only=("monthly_catch", "first_month", "k", "pool_survivors", "months.csv"))
    fewer = murphy.but(years=f"{stock.years[2]}-{stock.years[-1]}", landings=None)
    yield replace(fewer, name="fewer-years", only=("catch.csv", "weights.csv"))
    extras = murphy.but(cv={"catch": 0.1}, simulations=20, sum_of_products="biomass")
    extras = extras.but(fleets={"trawl": stock.by_year(0.4)}, rest_of_fleet="seine")
    only = ("simulations", "seed", "product_decimals", "scale_forecast", "rest_of_fleet")
    yield replace(extras, name="extras", only=only)
    bare = {"catch": "areas.csv", "where": "area=north", "terminal_f": 0.4, "m": 0.2}
    areas = {"areas.csv": _two_areas(murphy.files["catch.csv"])}
    examples = murphy.examples | {"where": "area=south", "monthly_catch": None}
    bare = Case("vpa", "no-weights", stock, bare, areas, examples=examples, is_sound=False)
    yield bare
    yield replace(bare.but(method="least-squares"), name="least-squares", only=("fully_recruited_age",))
    by_numbers = bare.but(method="maccall", terminal_f=None, terminal_numbers=rounded(stock.numbers[-1]))
    yield replace(by_numbers, name="numbers", only=("terminal_numbers", "k"))
    summed = {"catch": "parts.csv", "terminal_f": 0.4, "m": 0.2, "sum_over": "part"}
    files = {"parts.csv": areas["areas.csv"].replace("area,", "part,", 1)}
    yield Case("vpa", "summed", stock, summed, files, only=("sum_over",), is_sound=False)
    catch = stock.catch.copy()
    catch[5, -1] = 0
    settings, files = {"catch": "catch.csv", "terminal_f": 0.4, "m": 0.2}, {"catch.csv": stock.wide_table(catch)}
    yield Case("vpa", "zero-catch", stock, settings, files, only=("keep_survivors",), is_sound=False)


def sam_cases(seed):
    stock = random_stock(seed, "sam", noise=0.4)
    files = {
        "catch.csv": stock.wide_table(stock.catch),
        "weights.csv": stock.wide_table(stock.weights[:-1]),
        "fleet.txt": stock.tuning_file(),
    }
    settings = {
        "catch": "catch.csv",
        "surveys": "fleet.txt",
        "m": rounded(stock.m),
        "weights": "weights.csv",
        "maturity": rounded(stock.maturity),
        "mean_f_ages": stock.mean_f_ages,
        "landings": stock.by_year((stock.catch * stock.weights[:-1]).sum(axis=1), 1.01, 1.03),
        "draws": 3,
    }
    ages, year = stock.ages, stock.years[5]
    examples = dict.fromkeys((one.name for one in STRUCTURE if one.name.startswith("shared_")), f"{ages[1]}-{ages[2]}")
    examples |= {"use_surveys": "Spring", "growth": GROWTH, "recruitment_breaks": year, "survey_plus_group": True}
    defaults = {"shared_f": f"{ages[-2]}-{ages[-1]}", "shared_n_variance": f"{ages[1]}-{ages[-1]}"}
    defaults |= dict.fromkeys(("shared_f_variance", "shared_catch_variance", "shared_survey_variance"), "all")
    defaults |= {"ages": f"{ages[0]}-{ages[-1]}", "years": f"{stock.years[0]}-{stock.years[-1]}", "retrospective": 0}
    plain = Case("sam", "plain", stock, settings, files, examples=examples, defaults=defaults)
    yield plain
    tables = {
        "cells.csv": table_text(fleet=[1, 2], year=[year] * 2, age=ages[:2], weight=[2.0, 0.5]),
        "held.csv": table_text(name=["logSdLogN"], index=[1], value=[-2.0], fixed=[1]),
        "model.cfg": f"# A comment\n$corFlag\n 1\n$fbarRange\n {ages[1]} {ages[3]}\n",
    }
    given = {"observation_weights": "cells.csv", "start": "held.csv", "configuration": "model.cfg"}
    yield replace(plain.but(mean_f_ages=None, **given), name="tables", files=files | tables, only=(*given, *tables))
    areas = _two_areas(files["catch.csv"])
    parts = {"areas.csv": areas, "parts.csv": areas.replace("area,", "part,", 1)}
    plain = plain.but(weights=None, maturity=None, landings=None, draws=None)
    by_area = plain.but(catch="areas.csv", where="area=north", growth=GROWTH)
    yield replace(
        by_area, name="area", files=files | parts, examples={"where": "area=south"}, only=("where", "growth", "years")
    )
    summed = plain.but(catch="parts.csv", sum_over="part")
    yield replace(summed, name="summed", files=files | parts, only=("sum_over",), is_sound=False)


def _assessed(seed, **options):
    """A stock and its assessment. The stock is made afresh, so that what is drawn from it hangs on no other test."""
    case = xsa_case(seed).but(**options)
    return case.stock, from_files(case).result


def saved_defaults(result):
    """The values that a saved stock carries, by the settings that would restate them."""
    saved = yaml.load(saved_text(result), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    columns = ("m", "weight", "maturity", "selectivity", "catch_weight")
    defaults = {name: [row[name] for row in saved["ages"]] for name in columns if name in saved["ages"][0]}
    defaults |= dict.fromkeys(("biology_years", "selectivity_years"), saved["averaged_years"])
    return defaults | {"mean_f_ages": saved["history"]["mean_f_ages"], "plus_group": saved["plus_group"]}


def _stock_cases(program, seed, settings, **options):
    """A stock in each of its three forms."""
    stock, assessed = _assessed(seed, **options)
    examples = {"recruitment": stock.curve.replace("1500", "1700")}
    files = {"stock.yaml": assessed, "curve.yaml": _fitted_curve(seed)}
    given = settings | {"stock": "stock.yaml", "recruitment": "curve.yaml"}
    yield Case(program, "saved", stock, given, files, examples=examples, defaults=saved_defaults(assessed))
    given = settings | {"stock": "ages.csv", "where": "area=north", "recruitment": stock.curve}
    header, *rows = stock.table_by_age().splitlines()
    rows = [f"north,{row}" for row in rows] + [f"south,{row.replace(',0.', ',0.1')}" for row in rows]
    files = {"ages.csv": "\n".join([f"area,{header}", *rows, ""])}
    yield Case(program, "by-age", stock, given, files, examples=examples | {"where": "area=south"})
    given = settings | {"stock": "years.csv", "mean_f_ages": stock.mean_f_ages, "plus_group": True}
    defaults = dict.fromkeys(("biology_years", "selectivity_years"), f"{stock.years[-3]}-{stock.years[-1]}")
    files = {"years.csv": stock.table_by_year_and_age()}
    yield Case(program, "by-year", stock, given, files, examples=examples, defaults=defaults)


@cache
def _fitted_curve(seed):
    stock, assessed = _assessed(seed)
    summary = assessed.tables["summary"]
    pairs = table_text(**{name: summary[name] for name in ("year", "spawning_biomass", "recruits", "recruit_age")})
    settings = {"data": "pairs.csv", "recruits_in": "numbers", "bootstrap": 5}
    return from_files(Case("recruit", "for a stock", stock, settings, {"pairs.csv": pairs})).result


CLIMATE_SETTINGS = (
    *("environment", "environment_shift", "environment_trend", "environment_scenario"),
    *("environment_years", "environment_scatter", "sea.csv", "futures.csv"),
)


def _in_a_climate(case, curve, first_year, years):
    """The case with a curve that reads a temperature, which has a past and two scenarios."""
    random = case.stock.random
    past = range(first_year - 9, first_year)
    ahead = range(first_year, first_year + years)
    futures = {"scenario": ["mild"] * years + ["harsh"] * years, "year": [*ahead, *ahead]}
    futures["sea"] = rounded(np.r_[np.linspace(1, 1.03, years), np.linspace(1, 0.97, years)])
    files = {"sea.csv": table_text(year=past, sea=rounded(random.uniform(0.6, 1.4, len(past))))}
    files["futures.csv"] = table_text(**futures)
    examples = {
        "environment": "sea.csv",
        "environment_shift": {"sea": 0.02},
        "environment_trend": {"sea": 0.002},
        "environment_scenario": "harsh",
        "environment_years": f"{past[2]}-{past[-1]}",
    }
    defaults = {"environment_years": f"{past[0]}-{past[-1]}", "environment_scenario": ["mild", "harsh"]}
    given = case.but(recruitment=f"{curve}*SEA", environment=["sea.csv", "futures.csv"])
    details = {"examples": examples, "defaults": defaults, "only": CLIMATE_SETTINGS}
    return replace(given, name="climate", files=case.files | files, **details)


def refpoints_cases(seed):
    saved, by_age, by_year = _stock_cases("refpoints", seed, {})
    yield from (saved.but(bias_correct=True), by_age, by_year)
    stock = saved.stock
    climate = _in_a_climate(saved, stock.curve, stock.years[-1] + 1, 12)
    yield climate
    raised = climate.but(recruitment=f"{stock.curve}*EXP(SEA-1)", bias_correct=True, sigma=0.3)
    examples = {"first_year": stock.years[-1] + 3}
    yield replace(raised, name="mean-climate", examples=examples, only=("environment_scatter", "first_year"))
    older = stock.ages[1]
    files = {"stock.yaml": _assessed(seed, recruit_age=older)[1]}
    settings = {"stock": "stock.yaml", "recruitment": stock.curve}
    defaults = {"recruitment": {"formula": stock.curve, "recruit_age": older}}
    yield Case("refpoints", "older-recruits", stock, settings, files, defaults=defaults, only=("recruitment",))
    constants = {"asymptotic_weight": 700.0, "k": _share(stock, 0.2, 0.3), "t0": -1.5, "m": _share(stock, 0.2, 0.4)}
    constants |= {"age_at_recruitment": 0.5, "age_at_capture": 2.5, "last_age": 12.0, "age_at_maturity": 3.5}
    yield Case("refpoints", "beverton-holt", stock, {"beverton_holt": constants})


def project_cases(seed):
    saved, by_age, by_year = _stock_cases("project", seed, {"f": [0.2, 0.4], "years": 4}, bootstrap=5)
    yield from (saved.but(bias_correct=True), by_age)
    plan = [{"catch": [by_year.stock.biomass / 5]}, {"f": [0.2, 0.3]}]
    yield by_year.but(f=None, years=None, plan=plan, recruits=[900.0, 1100.0])
    stock, biomass = saved.stock, saved.stock.biomass
    yield _in_a_climate(saved, stock.curve, stock.years[-1] + 1, 4)
    points = {"fmsy": 0.3, "fmsy_lower": 0.2, "fmsy_upper": 0.4, "fpa": 0.5, "flim": 0.7}
    points |= {"blim": 0.6 * biomass, "bpa": 0.8 * biomass, "btrigger": 0.9 * biomass}
    files = saved.files | {"points.yaml": yaml.safe_dump({"program": "reference_points"} | points)}
    given = {"advice": True, "reference_points": "points.yaml", "previous_tac": biomass / 3, "tac_changes": [10.0]}
    sheet = saved.but(f=None, years=None, recruitment=None, landed_fraction=0.8, **given)
    examples = {
        "scenarios": {"Plan": {"f": "0.8*fmsy"}},
        "intermediate_f": 0.2,
        "recruitment_years": f"{stock.years[-8]}-{stock.years[-1]}",
    }
    defaults = points | {"intermediate_f": "status_quo", "limit": points["blim"]}
    only = (
        *given,
        *examples,
        *defaults,
        "intermediate_catch",
        "previous_advice",
        "tac_of",
        "landings",
        "sigma",
        "seed",
        "points.yaml",
    )
    yield replace(sheet, name="advice", files=files, examples=examples, defaults=defaults, only=only)
    yield replace(by_year.but(start_cv=0.2), name="start-error", only=("start_cv", "percentiles", "limit", "sigma"))
    fit = {"stock.yaml": from_files(next(sam_cases(seed))).result}
    yield Case(
        "project", "from-sam", stock, {"stock": "stock.yaml", "f": 0.3}, fit, only=("conventions", "f_multiplier")
    )


def mse_cases(seed):
    size = {"replicates": 8, "years": 8, "f": [0.2, 0.5]}
    saved, by_age, by_year = _stock_cases("mse", seed, size)
    stock, biomass = saved.stock, saved.stock.biomass
    limits = {"btrigger": biomass, "max_increase": 0.1, "f_cv": 0.2, "start_cv": 0.2}
    chosen = saved.but(blim=0.7 * biomass, max_risk=0.9, trajectories=1, f=[0.2, 0.5, 0.9], **limits)
    yield replace(chosen, is_sound=False)  # its best rule is at the end of a short sweep
    quotas = {"f": None, "quota_proportion": [0.2, 0.4], "lower_quota_level": biomass / 4, "sigma": 0.4}
    only = ("ages.csv", "where", "number", "quota_proportion", "lower_quota_proportion", "lower_quota_level")
    only += ("upper_quota_level", "f_cv", "f_phi", "ssb_cv", "start", "burn_in", "short_term", "previous_catch")
    only += ("risk_measure", "msy_of", "trajectory_replicates", "recruitment")
    yield replace(by_age.but(upper_quota_level=biomass / 2, start="steady", **quotas), only=only)
    ices = {"ices": True, "blim": biomass / 2, "f": "0:1.2:0.2", "start": "steady", "curves": "ricker"}
    only = ("ices", "bpa", "ssb_sigma", "msy_of", "curves", "recruitment_years", "recruit_lag", "biology", "f_phi")
    yield replace(by_year.but(**ices), name="ices", only=only, is_sound=False)
    plain = saved.but(recruitment=stock.curve, sigma=0.4, f=0.3, blim=biomass / 2, start_cv=0.2)
    errors = {name: rounded(stock.random.normal(0, 0.2, 8)) for name in ("recruit_deviate", "f_error", "ssb_error")}
    files = plain.files | {"replay.csv": table_text(**errors)}
    yield replace(
        plain.but(replay="replay.csv", replicates=None, sigma=None, years=None, start_cv=None),
        name="replay",
        files=files,
        only=("replay",),
    )
    series = [{"annual": [{"name": "TEMP", "values": rounded(stock.random.uniform(0.8, 1.2, 8))}]} for _ in "ab"]
    drawn = plain.but(recruitment=f"{stock.curve}*TEMP", environment=series[0], deviates="environment")
    yield replace(drawn, name="environment", examples={"environment": series[1]}, only=("environment", "block"))
    yield _in_a_climate(plain, stock.curve, stock.years[-1] + 1, 8)
    undated = by_age.but(sigma=0.4, start_cv=0.2)
    yield replace(undated, name="undated", examples={"first_year": 2030}, only=("first_year",))
    own = {"rule": f"F=target*MIN(1,SSB/{biomass})", "rule_parameter": {"target": [0.1, 0.6]}, "max_increase": 0.02}
    examples = {"rule": "F=target", "rule_parameter": {"target": 0.4}, "lift_limits_below": 9 * biomass}
    only = (*examples, "ssb_cv", "f_cv", "assessment_lag", "survey_cv", "previous_catch", "max_decrease")
    yield replace(plain.but(f=None, **own), name="own-rule", examples=examples, only=only)
    choice = plain.but(f="0.2:2:0.2", closed_below=0.9 * biomass, btrigger=biomass, max_risk=1, sigma=0.9)
    only = ("objective", "max_closed", "max_change")
    yield replace(choice, name="choice", only=only, is_sound=False)
    feedback = plain.but(assessment="xsa", replicates=2, years=3)
    only = (
        "assessment",
        "assessment_lag",
        "survey_cv",
        "catch_at_age_cv",
        "survival_cv",
        "xsa",
        "adapt",
        "f_cv",
        "ssb_cv",
        "catch_cv",
    )
    examples = {"xsa": {"fse": 0.5}, "adapt": {"flat_from": stock.ages[3]}}
    yield replace(feedback, name="feedback", only=only, examples=examples)
    yield replace(feedback.but(assessment="adapt"), name="adapt", only=("adapt",), examples=examples)
    fitted = {"stock.yaml": from_files(next(sam_cases(seed))).result}
    with_draws = feedback.but(assessment="sam", start_cv=None)
    yield replace(with_draws, name="sam", files=fitted, only=only, examples=examples, defaults={})
    rebuilding = plain.but(rebuild_by=stock.years[-1] + 6, rebuild_to=1.2 * biomass, previous_catch=biomass / 2)
    only = ("rebuild_by", "rebuild_to", "rebuild_chance", "age_at_recruitment", "max_decrease", "first_catch")
    yield replace(rebuilding, name="rebuilding", only=only, watched=("rebuilding",))
    limited = plain.but(max_decrease=0.05, max_increase=0.05)
    yield replace(limited, name="limited", only=("previous_catch",))


def readers_of_saved(program, seed):
    """By the file that a program saves, runs of other programs that between them need all of it."""
    if program not in ("vpa", "recruit"):
        return {}
    forecast, simulation = next(project_cases(seed)), next(mse_cases(seed))
    if program == "recruit":
        return {"curve.yaml": [forecast, simulation, simulation.but(deviates="residuals", years=40)]}
    years = f"{forecast.stock.years[0]}-{forecast.stock.years[-1]}"
    plain = forecast.but(recruitment=None, bias_correct=None, f=None, limit=forecast.stock.biomass)
    simulation = simulation.but(start_cv=None)
    feedback = replace(simulation, files=forecast.files).but(assessment="xsa", replicates=1, years=3, f=0.3)
    everything = {"biology_years": years, "selectivity_years": years}
    fitted = replace(simulation, files=forecast.files).but(recruitment="bootstrap", curves="ricker")
    readers = [plain, plain.but(**everything), forecast.but(limit=forecast.stock.biomass), fitted]
    readers.append(plain.but(advice=True, fmsy=0.3, years=None))
    return {"stock.yaml": [*readers, feedback.but(max_risk=None, f_cv=None)]}


# The programs of 1976


def _as_cards(case):
    return replace(converted(case, "deck.dat"), name="cards", examples=case.examples)


def isoe_cases(seed):
    stock, assessed = _assessed(seed)
    run = {
        "title": "A RANDOM STOCK",
        "first_age": 1,
        "last_age": 7,
        "last_age_at_recruitment": 3,
        "first_natural_mortality": _share(stock, 0.2, 0.5),
        "natural_mortality_step": 0.05,
        "natural_mortality_count": 2,
        "exploitation_rate_step": _share(stock, 0.05, 0.1),
        "exploitation_rate_count": 4,
        "proportion_spawning": {1: _share(stock, 0.1, 0.3), 2: _share(stock, 0.5, 0.9), 3: 1.0},
    }
    weights = dict(enumerate(np.cumsum(stock.random.uniform(0.3, 0.6, 8)).round(2).tolist(), 1))
    both = Case("isoe", "yaml", stock, {"runs": [run | {"growth": GROWTH}, run | {"weights": weights}]})
    yield from (both, _as_cards(both))
    extras = {"weights": weights, "catch_weights": {age: 1.2 * weights[age] for age in range(1, 8)}}
    yield Case("isoe", "catch-weights", stock, {"runs": [run | extras | {"f_before_spawning": 0.3}]})
    narrower = run | {"weights": weights, "first_age": 2, "last_age": 5, "natural_mortality_count": 1}
    yield Case("isoe", "spare-ages", stock, {"runs": [narrower]})
    yield Case("isoe", "saved", stock, {}, {"stock.yaml": assessed}, deck="stock.yaml")


def _quota_settings(stock):
    growth = [1.6, 1.4, 1.25, 1.1]
    ages = [
        {
            "age": age,
            "biomass": float(stock.random.integers(20_000, 90_000)),
            "proportion_spawning": min(0.95, round(0.3 * age + _share(stock, 0, 0.05), 2)),
            "annual_growth": annual,
            "growth_to_capture": round(annual**0.5 + 0.01, 3),
        }
        for age, annual in enumerate(growth, 1)
    ]
    run = {
        "first_year": 2001,
        "years": 8,
        "last_age_at_recruitment": 2,
        "annual_output": "all",
        "maximum_recruitment": 900_000.0,
        "lower_quota_level": 20_000.0,
        "upper_quota_level": 40_000.0,
        "natural_mortality": _share(stock, 0.4, 0.6),
        "sublegal_proportion": _share(stock, 0.05, 0.2),
        "lower_quota_proportion": 0.2,
        "first_quota_proportion": _share(stock, 0.1, 0.2),
        "quota_proportion_step": 0.1,
        "quota_proportion_count": 3,
    }
    return {"recruitment": "REC=0.9*SPOP*EXP(-2.5E-6*SPOP)", "ages": ages, "runs": [run]}


def _quota_cases(program, seed, settings):
    stock, assessed = _assessed(seed)
    scale = copy(stock)
    scale.biomass = 100_000
    deck = _quota_settings(random_stock(seed, program))
    series = {"annual": [{"name": "TEMP", "values": rounded(stock.random.uniform(1, 2, 8))}]}
    examples = {"recruitment": "cushing-nonlinear", "environment": series}
    examples["yearling_maturity"] = {"maximum": 0.6, "decline": 5e-6}
    yield Case(program, "yaml", scale, deck | settings, examples=examples)
    run = deck["runs"][0] | {"density_dependent_maturity": True, "years": 7}
    files = {"temperature.csv": table_text(year=range(2000, 2010), temperature=rounded(stock.random.uniform(1, 2, 10)))}
    deck |= {
        "recruitment": "REC=0.7*TEMP*SPOP*EXP(-2.5E-6*SPOP)",
        "runs": [run, {"natural_mortality": 0.35}],
        "environment": {"annual": [{"name": "TEMP", "file": "temperature.csv", "column": "temperature"}]},
        "yearling_maturity": examples["yearling_maturity"],
    }
    yield Case(program, "environment", scale, deck | settings, files)
    files = {"stock.yaml": assessed, "curve.yaml": _fitted_curve(seed)}
    runs = [{"years": 8, "quota_proportion_count": 3, "quota_proportion_step": 0.2, "last_age_at_recruitment": 3}]
    given = {"stock": "stock.yaml", "recruitment": "curve.yaml", "runs": runs} | settings
    yield Case(program, "saved", stock, given, files, is_sound=False)


def quotae_cases(seed):
    plain, environment, saved = _quota_cases("quotae", seed, {})
    yield from (plain, _as_cards(plain), environment, saved.but(bias_correct=True))
    run = plain.settings["runs"][0] | {"last_age": 3, "quota_proportion_count": 1}
    yield replace(plain.but(runs=[run]), name="spare-ages")
    settings = {"recruitment": saved.stock.curve}
    yield replace(saved, name="formula", deck="stock.yaml", settings=settings, only=("recruits_in",))


def risk_cases(seed):
    settings = {"sigma": 0.5, "replicates": 20}
    plain, environment, saved = _quota_cases("risk", seed, settings)
    sweep = {"quota_proportion_step": 0.15, "quota_proportion_count": 7, "annual_output": "none"}
    runs = [plain.settings["runs"][0] | sweep | {"years": 15, "lower_quota_level": 35_000.0}]
    chosen = plain.but(runs=runs, max_risk=0.9, limit=60_000.0, sigma=0.9, trajectories="best")
    examples = plain.examples | {"trajectories": f"2:{runs[0]['first_quota_proportion']}"}
    yield replace(chosen, examples=examples, is_sound=False)  # its best rule may be at the end of the sweep
    only = ("deviates", "block", "environment", "yearling_maturity", "risk_measure", "trajectory_replicates")
    yield replace(environment.but(deviates="environment"), only=(*only, "temperature.csv"))
    run = plain.settings["runs"][0]
    yield _in_a_climate(plain, plain.settings["recruitment"], run["first_year"], run["years"])
    only = ("stock", "sigma", "rho", "deviates", "block", "parameter_draws", "predicts", "recruits_in", "limit")
    yield replace(saved.but(sigma=None), only=only)
    cards = _as_cards(next(_quota_cases("quotae", seed, {})))
    only = ("deck", "recruitment", "years", "maximum_recruitment", "ages", "runs", "environment", "yearling_maturity")
    yield replace(cards, program="risk", deck=None, settings={"deck": "deck.dat"} | settings, only=only)


def bmdp3r_cases(seed):
    stock = random_stock(seed, "bmdp3r")
    x = np.round(stock.random.uniform(1, 9, 10), 2)
    y = np.round(2 * x * np.exp(-0.2 * x) * stock.scatter(0.1, 10), 2)
    weights = np.round(stock.random.uniform(1, 2, 10), 2)
    parameters = [{"initial": 1.5, "minimum": 0.5, "maximum": 5.0}, {"initial": -0.1}]
    problem = {"title": "A RANDOM CURVE", "variables": ["Y", "X", "W"], "dependent": "Y", "independent": "X"}
    problem |= {"weight": "W", "function": 6, "parameters": parameters}
    listed = problem | {"data": np.column_stack([y, x, weights]).tolist()}
    examples = {"function": "F=P(1)*X(1)/(1-P(2)*X(1))"}
    inline = Case("bmdp3r", "yaml", stock, {"problems": [listed, listed | {"function": 7}]}, examples=examples)
    yield from (inline, _as_cards(inline))
    files = {"cases.csv": table_text(Y=y, X=x, W=weights, depth=rounded(stock.random.uniform(1, 9, 10)))}
    yield Case("bmdp3r", "file", stock, {"problems": [problem | {"file": "cases.csv"}]}, files, examples=examples)


# The others


def recruit_cases(seed):
    stock = random_stock(seed, "recruit")
    years = list(range(2001, 2025))
    biomass = stock.random.uniform(100, 900, (len(years), 3))
    spawners, months = biomass @ [0.3, 0.8, 1], _monthly_table(stock, [2000, *years, 2025])
    recruits = 3 * spawners * np.exp(-spawners / 800) * stock.scatter(0.3, len(years))
    columns = {"year": years, "ssb": rounded(spawners), "recruits": rounded(recruits)}
    columns |= {f"age{age}": values for age, values in enumerate(rounded(biomass.T), 1)}
    files = {"pairs.csv": table_text(**columns), "wind.csv": months}
    files["areas.csv"] = _two_areas(table_text(**{name: columns[name] for name in ("year", "ssb", "recruits")}))
    by_age = {1: "age1", 2: "age2", 3: "age3"}
    examples = {"spawners": "age3", "recruits": "age1", "environment": "wind.csv", "term": "age2"}
    examples |= {"biomass_by_age": by_age}
    defaults = {"spawners": "ssb", "recruits": "recruits", "year": "year", "lag": 0, "years": "2001-2024"}
    yield Case("recruit", "plain", stock, {"data": "pairs.csv"}, files, examples=examples, defaults=defaults)
    settings = {"data": "areas.csv", "where": "area=north", "lag": 1, "years": "2003-2022", "bootstrap": 5}
    yield Case("recruit", "lagged", stock, settings, files, examples={"where": "area=south"})
    terms = ["wind:apr-jun:prorated", "wind:oct-nov"]
    settings = {"data": "pairs.csv", "environment": {"file": "wind.csv", "name": "wind"}, "term": terms}
    settings |= {"biomass_by_age": by_age, "maturity": [0.3, 0.8, 0.9]}
    yield Case(
        "recruit", "terms", stock, settings, files, examples={"test_from": 2015}, is_sound=False
    )  # its terms are noise
    marked = columns | {"provisional": ["false"] * (len(years) - 2) + ["true"] * 2}
    marked["season"] = [year + 1 for year in years]
    settings = {"data": "marked.csv", "stepwise": True, "omit_provisional": True, "term": ["age1", "age2"]}
    marked["recruits"] = rounded(recruits * np.exp(biomass[:, 0] / 300))  # so that a term is chosen
    files = files | {"marked.csv": table_text(**marked)}
    only = ("stepwise", "max_terms", "omit_provisional", "year")
    yield Case("recruit", "stepwise", stock, settings, files, examples={"year": "season", "max_terms": 0}, only=only)


def trends_cases(seed):
    stock = random_stock(seed, "trends")
    count = len(stock.years)
    columns = {"year": stock.years, "stock": rounded(stock.spawners), "year_class": rounded(stock.numbers[:, 0])}
    columns["cpue"] = rounded(stock.spawners * stock.scatter(0.2, count))
    files = {"catch.csv": stock.wide_table(stock.catch), "areas.csv": _two_areas(table_text(**columns))}
    files["series.csv"] = table_text(**columns, stock_status=["read"] * (count - 2) + ["guessed"] * 2)
    files["seasons.csv"] = table_text(**columns, season=[year + 1 for year in stock.years])
    examples = {"series": ["stock", "year_class", "cpue"], "stock": "cpue", "year_class": "cpue"}
    examples |= {"pairs": "cpue:stock", "doubtful": "guessed", "catch_at_age": "catch.csv", "units": {"stock": "t"}}
    examples |= {"catch_ratios": {1: 1.1, "2-5": 0.5}, "cycle_lengths": "5-9"}
    defaults = {"stock": "stock", "year_class": "year_class", "years": f"{stock.years[0]}-{stock.years[-1]}"}
    settings = {"data": "series.csv", "simulations": 50, "degree": 2}
    yield Case("trends", "series", stock, settings, files, examples=examples, defaults=defaults)
    settings = {"data": "catch.csv", "simulations": 50, "degree": 1, "complete_at_age": stock.ages[3]}
    yield Case("trends", "catch", stock, settings, files, defaults={"survival_age": 3})
    settings = {"data": "areas.csv", "where": "area=north", "series": "cpue", "years": f"2003-{stock.years[-2]}"}
    yield Case("trends", "one-series", stock, settings, files, examples={"where": "area=south"})
    settings = {"data": "seasons.csv", "series": "cpue"}
    yield Case("trends", "seasons", stock, settings, files, examples={"year": "season"}, only=("year",))


def monthly_cases(seed):
    stock = random_stock(seed, "monthly")
    power = {"efficiency": {40: 0.6, 100: 1.0, 200: 1.5}, "standard_hold": 100.0}
    fish = {
        "ages": "0-3",
        "biomass": float(stock.random.integers(100, 900)) * 1000,
        "natural_mortality": _share(stock, 0.8, 1.2),
        "growth": {"asymptotic_length": 16.0, "k": 0.4, "t0": -1.5, "weight_coefficient": 0.01, "weight_exponent": 3.1},
        "birthdays": {"feb": 0.4, "mar": 0.6},
        "spawning": {"feb": 0.4, "mar": 0.6},
        "spawnings_a_year": 2.0,
        "fraction_female": _share(stock, 0.45, 0.6),
        "maturity": [0.1, _share(stock, 0.3, 0.6), 0.9, 0.95],
        "eggs_a_gram": 570.0,
        "recruit_months": 6,
        "maximum_recruitment": 1.4,
        "no_recruits_at": 3.5,
        "start": 0.9,
        "catchability": {"catch_an_hour": 7.0, "tonnes_a_unit": 0.9, "hours_a_day": 8.0, "efficiency": 0.5},
        "selectivity": [0.2, 0.6, 0.9, 0.95],
        "availability": {"jun-aug": 0.9, "sep-may": 0.6},
        "closed": {"jan": 0.5},
        "quota": 15_000.0,
        "vessel_power": power,
    }
    other = {"constant_biomass": 900_000.0, "catchability": 0.0001}
    large = {"stock": "fish", "boats": 10.0, "hold": 80.0, "days": 18.0, "switch_to": "other", "switch_share": 0.7}
    small = {"stock": "other", "boats": 5.0, "days": 15.0, "power": 0.8}
    scenarios = {"base": {}, "more": {"small.boats": 8.0, "sweep": {"large.boats": [15.0, 20.0]}}}
    settings = {"years": 2, "stocks": {"fish": fish, "other": other}, "fleets": {"large": large, "small": small}}
    examples = {"scenario": "more", "remarks": ["A remark"]}
    defaults = {"scenario": ["base", "more"], "first_month": "jan", "holds": 80}
    yield Case("monthly", "fleets", stock, settings | {"scenarios": scenarios}, examples=examples, defaults=defaults)
    unfished = {key: value for key, value in fish.items() if key not in ("vessel_power", "quota", "closed")}
    yield Case(
        "monthly", "unfished", stock, {"years": 2, "stocks": {"fish": unfished}}, only=("holds", "days_in_month")
    )
