"""The one place where a curve is joined to a stock. Every program then has the same recruits from the same spawners."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.models.population.equilibrium import steepness
from fishsim.models.population.recruitment import SPAWNERS, Curve
from fishsim.models.population.reference_points import equilibrium, per_recruit_of
from fishsim.models.population.stock import Stock, total
from fishsim.models.quota.inputs import Environment
from fishsim.programs.common.curve_doubts import shape_doubts, units_doubts
from fishsim.programs.common.curve_settings import as_stated
from fishsim.readers.declarations import Settings
from fishsim.readers.stocks.curve import read_curve

_FAR_RECRUITS, _FAR_SPAWNERS = 5, 30  # factors beyond which a curve cannot be this stock's


class Joined(NamedTuple):
    stock: Stock  # with the curve's recruits in place of assumed ones
    curve: Curve  # numbers at the stock's first age, `lag` years after spawning
    original: Curve
    factor: float  # from the original's recruits to those
    settled: dict[str, Any]  # the row of the table `recruitment`
    lines: list[str]  # the same in words

    @property
    def lag(self) -> int:
        return self.curve.lag or 0


def read_steady_curve(section: Settings) -> Curve | None:
    """The curve of a program that has no chance and no environment."""
    if "recruitment" not in section:
        for key in sorted(section.keys() & {"bias_correct", "sigma", "predicts", "recruits_in"}):
            if key != "bias_correct" or section.flag(key):
                section[key].fail("this goes with a curve; give one with --recruitment")
        return None
    node = section["recruitment"]
    curve = read_curve(node, Environment())
    if needed := sorted(curve.formula.variables() - {SPAWNERS, *curve.mean_environment}):
        node.fail(f"the curve needs {', '.join(needed)}, but here it can depend on spawning biomass alone")
    if curve.mean_environment:
        node.notes.warn(node.place, "the curve is taken at the mean environment of the years fitted")
    return as_stated(curve, section, has_chance=False)


def join(stock: Stock, original: Curve, place: Place, notes: Notes, was_biomass: bool = False) -> Joined:
    """`was_biomass` is for a program whose own curves are in biomass, so that a user may expect that."""
    first = int(stock.ages[0])
    age, lag = _age_and_lag(stock, original, place, notes)
    factor = 1 / (stock.survival_to(age) * _weight_of_recruit(stock, original, age, place))
    if by_steepness := original.by_steepness:
        if not (unfished := stock.unfished_spawners(by_steepness.r0 * factor)) > 0:
            raise InputError(place, "steepness needs fish that spawn: maturity and weight above 0")
        parameters = {**original.parameters, **by_steepness.parameters(unfished)}
        original = original._replace(parameters=parameters, by_steepness=None)
    curve = original.times(factor)._replace(lag=lag, recruit_age=first, recruits_in="numbers")
    steady = equilibrium(per_recruit_of(stock, curve.in_typical_year), curve.in_typical_year, np.array(0.0))
    unfished = float(steady["spawning_biomass"])
    unsure = original.recruits_in is None and (was_biomass or original.scatter is not None)
    for doubt in units_doubts(original, stock.units) + _doubts(stock, curve, unfished, unsure):
        notes.warn(place, doubt)
    stock, source = _with_first_recruits(stock, curve, place, notes)
    settled = {
        "recruits_in": original.recruits_in or "numbers",
        "curve_age": age,
        "first_age": first,
        "lag": lag,
        "factor": factor,
        "predicts": original.predicts or "mean",
        "mean_over_curve": original.mean_over_curve,
        "steepness": steepness(curve.in_typical_year, unfished),
        "r0": float(steady["recruits"]),
        "unfished_spawning_biomass": unfished,
        "first_recruits": float(stock.number[0]),
        "first_recruits_from": source,
    }
    return Joined(stock, curve, original, factor, settled, _in_words(settled, stock, original.recruits_in is None))


def _age_and_lag(stock: Stock, curve: Curve, place: Place, notes: Notes) -> tuple[int, int]:
    """The age to which the curve's recruits belong, and the years from spawning to the stock's first age."""
    first, age = int(stock.ages[0]), curve.recruit_age
    if age is not None and first - len(stock.younger_m) <= age <= stock.ages[-1]:
        return age, max((age if curve.lag is None else curve.lag) + first - age, 0)
    said = curve.lag if age is None else age
    if said not in (None, first):
        assert said is not None
        error = np.exp(abs(said - first) * stock.m[0])
        advice = "give the curve a recruit_age" if age is None else f"fit it to recruits of age {first}"
        doubt = f"the curve gives recruits at age {said}, but the first age here is {first}"
        notes.warn(place, f"{doubt}. They are taken as of that age, which may err {error:.2g}-fold or more; {advice}")
    return first, first if curve.lag is None or age is not None else curve.lag


def _weight_of_recruit(stock: Stock, curve: Curve, age: int, place: Place) -> float:
    if curve.recruits_in != "biomass":
        return 1.0
    if age < stock.ages[0] or not stock.weight[age - stock.ages[0]] > 0:
        raise InputError(place, f"the curve gives recruits in weight, but the stock has no weight at age {age}")
    return float(stock.weight[age - stock.ages[0]])


def _doubts(stock: Stock, curve: Curve, unfished: float, is_unsure_of_measure: bool) -> list[str]:
    """Hold the curve against the stock's own recruits, over the spawning biomass that those could give."""
    typical = stock.recruits or float(np.nan_to_num(stock.number[0]))
    weight = float(stock.weight[0])
    measure = (
        f"the curve's recruits are taken to be numbers; if they are biomass, which would change them "
        f"{max(weight, 1 / (weight or 1)):.3g}-fold, give --recruits-in biomass"
    )
    is_unsure_of_measure &= weight > 0 and not 0.95 < weight < 1.05
    most = stock.unfished_spawners(typical)
    if not most > 0:
        size = unfished if unfished > 0 else 1.0
        return shape_doubts(curve, size, size) + [measure] * is_unsure_of_measure
    now = float(stock.spawning_biomass(np.nan_to_num(stock.number), 0.0)) or most
    predicted = curve.in_typical_year(np.geomspace(min(now, most / 20), max(now, most), 30))
    with np.errstate(all="ignore"):
        as_numbers, as_biomass = (abs(np.log(predicted.max() / typical / unit)) for unit in (1, weight))
    doubts = shape_doubts(curve, most / 3, max(now, most))
    doubts += [measure] * (is_unsure_of_measure and not as_numbers < min(as_biomass, np.log(2)))
    advice = "check that both are in the same units, or fit a curve to this stock with recruit"
    if not predicted.min() / _FAR_RECRUITS < typical < predicted.max() * _FAR_RECRUITS:
        sizes = f"it gives {predicted.min():.4g} to {predicted.max():.4g} recruits, where the stock has {typical:.4g}"
        doubts.append(f"the curve is out of scale with the stock: {sizes}; {advice}")
    elif unfished == 0:
        doubts.append(f"under this curve the stock dies out even with no fishing; {advice}")
    elif unfished > _FAR_SPAWNERS * max(most, now):
        sizes = (
            f"it leads to an unfished spawning biomass of {unfished:.4g}, where the stock's recruits give {most:.4g}"
        )
        doubts.append(f"the curve is out of scale with the stock: {sizes}; {advice}")
    return doubts


def _with_first_recruits(stock: Stock, curve: Curve, place: Place, notes: Notes) -> tuple[Stock, str]:
    """The stock with the curve's recruits where its own are assumed, and where its first age's number comes from."""
    if not stock.assumed_ages:
        return stock, "stock"
    numbers, source = stock.number.copy(), "assumed"
    this_year = stock.spawning_biomass(numbers, (stock.status_quo_f or 0) * stock.selectivity)
    spawners = [*stock.recent_spawners, float(this_year)]
    for row in range(stock.assumed_ages):
        if (years_ago := (curve.lag or 0) + row) < len(spawners):
            numbers[row] = curve.in_typical_year(np.array(spawners[-1 - years_ago])) * np.exp(-stock.m[:row].sum())
            source = "curve"
    if not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise InputError(place, f"the curve's recruitment for {stock.year} is negative or has no value")
    if source == "assumed":
        doubt_assumed_recruits(stock, place, notes)
    return stock._replace(number=numbers), source


def doubt_assumed_recruits(stock: Stock, place: Place, notes: Notes) -> None:
    """Warn where the long-run mean stands in for recruits, and the last few year classes were far from it."""
    ages = stock.ages[stock.assumed_ages : len(stock.ages) - stock.plus_group][:3].tolist()
    recent = [stock.number[age - stock.ages[0]] / stock.survival_to(age) for age in ages]
    if stock.assumed_ages and recent and not min(recent) / 3 < stock.number[0] < 3 * max(recent):
        share = stock.number[0] * stock.weight[0] / (total(stock.number, stock.weight) or np.inf)
        doubt = f"the {stock.number[0]:.6g} recruits of {stock.year} are assumed, at their long-run mean"
        sizes = f"they are {share:.0%} of the biomass, and the last year classes were about {np.mean(recent):.4g}"
        notes.warn(place, f"{doubt}: {sizes}; give a curve with --recruitment, or next_recruits in vpa")


def _in_words(settled: dict[str, Any], stock: Stock, is_guessed: bool) -> list[str]:
    gives = f"the curve {'is taken to give' if is_guessed else 'gives'} {settled['recruits_in']}"
    gives += f" at age {settled['curve_age']}"
    if settled["factor"] != 1:
        gives += f", which times {settled['factor']:.4g} are numbers at age {settled['first_age']}"
    centre = f"the curve is the {settled['predicts']} of recruitment"
    centre += f", and the mean is {settled['mean_over_curve']:.3g} times that" * (settled["mean_over_curve"] > 1)
    lines = [f"{gives}; they join the stock {settled['lag']} year(s) after spawning", centre]
    if settled["unfished_spawning_biomass"] > 0:
        unfished = f"{settled['unfished_spawning_biomass']:.6g} {stock.units or ''}".strip()
        lines.append(f"steepness {settled['steepness']:.3g}, R0 {settled['r0']:.6g}, unfished spawners {unfished}")
    origin = {"curve": "from the curve", "assumed": "assumed, at their mean", "stock": "the stock's own"}
    if not np.isnan(number := settled["first_recruits"]):
        lines.append(f"the {number:.6g} recruits of the first year are {origin[settled['first_recruits_from']]}")
    return lines
