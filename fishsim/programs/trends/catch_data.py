"""What `trends` takes from catch at age: the accumulated-age indices, survival, and the make-up of the stock."""

from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, in_runs
from fishsim.models.fitting import year_classes
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import Range

_SHARES = {"stock_shares": (0, 0, 0.5), "year_class_shares": (0.25, 0.5)}  # MacGregor's, from age 0; the rest are 1
_AMOUNT = Range(0, 1e100)


class CatchIndices(NamedTuple):
    years: range
    ages: range
    catch: Floats  # NaN where missing
    survival_age: int
    indices: dict[str, dict[int, float]]  # `stock` and `year_class`, by year


def _shares(section: Settings, key: str, ages: range) -> Floats:
    usual = np.array([_SHARES[key][age] if age < len(_SHARES[key]) else 1.0 for age in ages])
    shares = values_for(section[key], ages, "age", section.bounds(key), 1.0) if key in section else usual
    return shares if shares.any() or key not in section else section[key].fail("every share is 0")


def read_catch_indices(table: AgeTable, section: Settings, alone: bool, notes: Notes) -> CatchIndices:
    """If the catch is `alone`, its indices are the series to analyse, and so may have no gaps."""
    years, ages = table.years, table.ages
    place = table.file
    if min(len(years), len(ages)) < 2:
        raise InputError(place, "catch at age needs at least two years and two ages")
    gives_indices = ages[0] <= 2 or bool(section.keys() & _SHARES.keys())
    catch = table.cells(years, ages, _AMOUNT, "catch", complete=gives_indices and alone)
    needed = section.value("complete_at_age", ages[-1], least=ages[0], most=ages[-1]) - ages[0]
    survival_age = section.value("survival_age", int(np.clip(3, ages[0], ages[-2])), least=ages[0], most=ages[-2])
    if not gives_indices:
        if alone:
            notes.note(place, f"the catch starts at age {ages[0]}, so it gives survival but no indices of the stock")
        return CatchIndices(years, ages, catch, survival_age, {})
    if table.marks_plus_group:
        notes.note(place, f"the plus group is counted as age {ages[-1]}, though it holds older year classes too")
    stock = year_classes.stock_index(catch, _shares(section, "stock_shares", ages), needed)
    classes = year_classes.year_class_index(catch, _shares(section, "year_class_shares", ages), needed)
    if alone and needed:
        unfinished = in_runs(range(years[-1] - needed + 1 - ages[0], years[-1] + 1 - ages[0]))
        notes.note(place, f"the year classes of {unfinished} are not complete by {years[-1]}, and are left out")
    indices = {
        "stock": dict(zip(years, stock.tolist(), strict=True)),
        "year_class": {year - ages[0]: value for year, value in zip(years, classes.tolist(), strict=True)},
    }
    return CatchIndices(years, ages, catch, survival_age, indices)


def _by_age(section: Settings, key: str, least: int) -> tuple[range, Floats]:
    node, bounds = section[key], section.bounds(key)
    if not node.is_mapping:
        values = np.array([item.number(bounds) for item in node.separated()])
        limits.enforce(node.place, len(values), limits.AGE, "ages")
        return range(least, least + len(values)), values
    nodes = node.by_number(Range(least, limits.AGE)) or node.fail("expected a value for each age, but found none")
    ages = range(min(nodes), max(nodes) + 1)
    return ages, values_for(node, ages, "age", bounds)


def read_weights(section: Settings, catch: CatchIndices | None) -> tuple[str, Floats] | None:
    """By age from 0, the share of a year class that counts in the stock; and where that came from."""
    if "spawner_weights" in section and section.one_of("spawner_weights", "catch_ratios"):
        ages, weights = _by_age(section, "spawner_weights", 1)
        key, weights = "spawner_weights", np.append(np.zeros(ages[0]), weights)
    elif "catch_ratios" in section or catch:
        if "catch_ratios" in section:
            younger, ratios = _by_age(section, "catch_ratios", 0)
            key, ages = "catch_ratios", range(younger[0], younger[-1] + 2)
        elif catch:
            key, ages, ratios = "catch_at_age", catch.ages, year_classes.catch_ratios(catch.catch)
        with np.errstate(all="ignore"):
            weights = year_classes.weights_from_catch_curve(
                ages[0], ratios, *(_shares(section, k, ages) for k in _SHARES)
            )
    else:
        return None
    if weights[0] or not 0 < weights.sum() < np.inf:
        raise InputError(section.place_of(key), "some fish of age 1 or more must count in the stock, and none of age 0")
    return key, weights
