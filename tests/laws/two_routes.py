"""Law 3. Two routes give one answer.

The routes are files and memory, options and YAML, cards and YAML, and a stock as it is fitted and as it is saved.
"""

import io
import warnings
from functools import partial
from itertools import product

import numpy as np

import fishsim
from fishsim.programs import DECK_PROGRAMS, program_named
from tests.laws.case import Case, converted, from_files, from_memory, from_options, saved_text
from tests.laws.cases import random_stock, saved_defaults
from tests.laws.every_setting import changes, settings_of
from tests.laws.random_stock import SURVEY_TIME
from tests.laws.trial import Trial

_CLOSURES = {"never closed": (), "closed in a middle year": (6,), "closed in the last year": (-1,)}


def _other(outcome, base, route):
    difference = outcome.difference(base)
    return difference and f"{route} gives another {difference}"


def _is_sound(case):
    if from_files(case).refusal:
        return f"the case is refused: {from_files(case).refusal}"
    return (
        f"a sound input is warned of: {from_files(case).result.warnings}"
        if case.is_sound and from_files(case).result.warnings
        else None
    )


def _in_memory(case):
    return _other(from_memory(case), from_files(case), "memory")


def _all_as_options(case):
    return _other(from_options(case, list(case.settings)), from_files(case), "options")


def _converted(case):
    """There and back again. Cards cannot hold all that YAML can, and then must refuse it."""
    base = from_files(case)
    if any("--recruits-in" in warning for warning in base.result.warnings):
        return None  # a formula gives numbers on a saved stock and biomass on a deck, and the user has been told
    for name in ("first.yaml", "second.dat", "third.yaml"):
        try:
            with warnings.catch_warnings(action="ignore"):
                case = converted(case, name)
        except fishsim.InputError as error:
            return None if name.endswith(".dat") else f"it cannot be written as YAML: {error}"
        if fault := _other(from_files(case), base, name):
            return fault
    return None


def _in_first_taker(cases, setting):
    for case in cases:
        for value, outcome in changes(case, setting):
            if value is not None:
                varied = case.but(**{setting.name: value})
                fault = _other(from_options(varied, [setting.name]), outcome, f"{value} as an option")
                return fault or _other(from_memory(varied), outcome, f"{value} in memory")
    return None


def _saved_under(case, setting, check):
    """Hold each stock that another value of the setting gives to a check; or the first, unless it is a choice."""
    outcomes = changes(case, setting) if setting else [(None, from_files(case))]
    for value, outcome in outcomes:
        try:
            saved_text(outcome.result)
        except fishsim.InputError:
            continue
        if not outcome.result.failure and (fault := check(case, outcome.result)):
            return f"with {str(value)[:40]}, {fault}"
        if not (setting and setting.choices):
            break
    return None


def _reopened(case, result):
    """A forecast from the result, from its file, and from its file with its own values restated."""
    forecast = Case("project", "", case.stock, {"stock": "stock.yaml", "f": 0.3, "years": 2}, {"stock.yaml": result})
    base = from_files(forecast)
    if base.refusal:
        return f"project refuses the saved stock: {base.refusal}"
    own = {name: value for name, value in saved_defaults(result).items() if name.endswith(("_years", "_ages"))}
    fault = _other(from_memory(forecast), base, "the result in memory")
    return fault or _other(from_files(forecast.but(**own)), base, f"restating {own}")


def _refitted(case, result):
    """With no lag, the first quota is a share of the spawning biomass that the refit to the real data leaves.

    No data tell of the first age in that year, so it is made immature.
    """
    if "residuals" not in result.tables:
        return None
    ages = len(saved_defaults(result)["m"])
    options = {"quota_proportion": 0.1, "assessment_lag": 0, "maturity": [0] + [1] * (ages - 1), "trajectories": 1}
    options |= {"recruitment": "REC=1000", "sigma": 0, "blim": 1, "replicates": 1, "years": 2, "start": "today"}
    method = "xsa" if "survivor_sources" in result.tables else "adapt"
    try:
        refitted = fishsim.run("mse", io.StringIO(saved_text(result)), assessment=method, **options)
    except fishsim.InputError:
        return None
    known = fishsim.run("mse", result, **options)
    ratio = refitted.tables["trajectories"]["catch"][0] / known.tables["trajectories"]["catch"][0]
    return None if abs(ratio - 1) < 1e-4 else f"mse's refit has {ratio:.5f} of vpa's spawning biomass"


_CHECKS_OF_SAVED = {
    "murphy": {"reopened": _reopened},
    "xsa": {"reopened": _reopened, "refitted": _refitted},
    "adapt": {"refitted": _refitted},
}


def _recovers_truth(seed, method, closed_years):
    """The route through the catch and a survey, both exact, leads back to the numbers that were simulated."""
    stock = random_stock(seed, method, noise=0, closed_years=closed_years)
    years, ages = len(stock.years), len(stock.ages) - 1
    catch = {"year": stock.years} | {f"age{age}": stock.catch[:, n] for n, age in enumerate(stock.ages)}
    survey = {"year": np.repeat(stock.years, ages), "age": np.tile(stock.ages[:ages], years)}
    survey |= {"timing": SURVEY_TIME, "index": stock.index(ages).ravel()}
    controls = {
        "xsa": {"vpa": True, "qage": stock.ages[3], "rage": -1, "shk_f": False, "shk_n": False, "maxit": 2000},
        "adapt": {"vpa": True, "flat_from": stock.ages[3]},
    }
    options = {"method": method, method: controls[method], "plus_group": True, "m": stock.m, "leave_one_out": False}
    result = fishsim.run("vpa", catch, surveys=survey, **options)
    error = np.abs(result.tables["numbers"]["value"].reshape(years, -1) / stock.numbers - 1).max()
    return None if error < 1e-3 else f"numbers are out by up to {error:.1%}"


def trials(case, random):
    name = f"{case.program}/{case.name}"
    yield Trial(f"{name}/warnings", partial(_is_sound, case))
    yield Trial(f"{name}/memory", partial(_in_memory, case))
    if case.program in DECK_PROGRAMS:
        yield Trial(f"{name}/converted", partial(_converted, case))
    if not case.deck:
        yield Trial(f"{name}/options", partial(_all_as_options, case))
    if case.program == "vpa" and not case.only:
        checks = _CHECKS_OF_SAVED.get(case.settings.get("method"), {})
        for setting in [None, *settings_of(case)]:
            for word, check in checks.items():
                subject = f"{setting.name} {word}" if setting else word
                yield Trial(f"{name}/{subject}", partial(_saved_under, case, setting, check))


def program_trials(cases, seed):
    """Each setting goes by every route, in the first case that takes it."""
    program = cases[0].program
    for setting in program_named(program).settings:
        takers = [case for case in cases if setting in settings_of(case) and not case.deck]
        yield Trial(f"{program}/any/{setting.name} routes", partial(_in_first_taker, takers, setting))
    if program == "vpa":
        for method, closure in product(("xsa", "adapt"), _CLOSURES):
            yield Trial(f"vpa/exact/{method}, {closure}", partial(_recovers_truth, seed, method, _CLOSURES[closure]))
