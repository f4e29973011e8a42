"""The one place where a curve is joined to a stock. Every program then has the same recruits from the same SSB."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.answers import amount, counted
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.equilibrium import steepness
from fishsim.models.population.history import History
from fishsim.models.population.recruitment import TOTAL_BIOMASS, Curve
from fishsim.models.population.reference_points import equilibrium, per_recruit_of
from fishsim.models.population.stock import Stock, StockDraws, total
from fishsim.models.simulation.climate import Climate
from fishsim.programs.common.curve_doubts import shape_doubts, units_doubts
from fishsim.programs.common.curve_settings import as_stated
from fishsim.programs.common.environment.outlook import EnvironmentReader, Outlook, with_mean_environment
from fishsim.programs.common.environment.settings import refuse_scenario_settings
from fishsim.readers.declarations import Settings
from fishsim.readers.stocks.curve import read_curve

_GOES_WITH_A_CURVE = "this goes with a curve; give one with --recruitment"
_FAR_RECRUITS, _FAR_SPAWNERS = 5, 30  # factors beyond which a curve cannot be this stock's
_UNEVEN_F = 0.05  # summed over the ages below a curve's, and so about the share by which its recruits err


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


def read_steady_curve(section: Settings, first_year: int) -> tuple[Curve | None, Outlook | None]:
    """The curve of a program that is deterministic, with the environment that it reads."""
    if "recruitment" not in section:
        refuse_scenario_settings(section, _GOES_WITH_A_CURVE)
        for key in sorted(section.keys() & {"bias_correct", "sigma", "predicts", "recruits_in", "environment"}):
            if key != "bias_correct" or section.flag(key):
                section[key].fail(_GOES_WITH_A_CURVE)
        return None, None
    node = section["recruitment"]
    reader = EnvironmentReader(section)
    curve = read_curve(node, reader.names)
    if TOTAL_BIOMASS in curve.formula.variables():
        node.fail("the curve needs TPOP, but here it can depend on spawning biomass and the environment alone")
    outlook = reader.outlook(curve, node, first_year)
    curve = with_mean_environment(curve, outlook)
    of_environment = outlook.mean_effect(curve) if outlook else 1.0
    curve = as_stated(curve, section, is_stochastic=False, of_environment=of_environment)
    if outlook and section.flag("bias_correct") and of_environment != 1:
        node.notes.note(
            None, f"the bias correction has a factor of {of_environment:.3g} for the environment's variation"
        )
        outlook = outlook.where(raised_by=of_environment)
    elif outlook and section.flag("bias_correct") and not outlook.past_years:
        doubt = "the bias correction leaves out the variation of the environment, whose past is not known"
        node.notes.warn(node.place, f"{doubt}; give that with --environment")
    return curve, outlook


def join(
    stock: Stock,
    history: History | None,
    original: Curve,
    place: Place,
    notes: Notes,
    was_biomass: bool = False,
    climate: Climate | None = None,
) -> Joined:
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
    doubts = units_doubts(original, stock.units)
    if original.recruits_in is None and (was_biomass or original.scatter):
        doubts += _measure_doubts(stock, curve, age, always=was_biomass)
    doubts += _scale_doubts(stock, curve, unfished)
    if history:
        doubts += _young_fishing_doubts(stock, history, age)
    for doubt in doubts:
        notes.warn(place, doubt)
    stock, source = _with_first_recruits(stock, curve, climate, place, notes)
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


def usual_recruit_age(stock: Stock) -> int:
    """The age of the recruits of a curve that names none."""
    return int(stock.ages[0]) if stock.recruit_age is None else stock.recruit_age


def _age_and_lag(stock: Stock, curve: Curve, place: Place, notes: Notes) -> tuple[int, int]:
    """The age to which the curve's recruits belong, and the years from spawning to the stock's first age."""
    first = int(stock.ages[0])
    age = curve.recruit_age
    if age is None:
        age = usual_recruit_age(stock)
        if curve.lag not in (None, age):
            assert curve.lag is not None
            notes.warn(place, f"{_other_age(stock, curve.lag, age)}; give the curve a recruit_age")
    elif not first - len(stock.younger_m) <= age <= stock.ages[-1]:
        notes.warn(place, f"{_other_age(stock, age, first)}; fit it to recruits of age {first}")
        return first, first
    lag_to_age = age if curve.lag is None else curve.lag
    return age, max(lag_to_age - (age - first), 0)


def _other_age(stock: Stock, said: int, taken: int) -> str:
    error = np.exp(abs(said - taken) * stock.m[0])
    which = "first age" if taken == stock.ages[0] else "age of recruits"
    doubt = f"the curve gives recruits at age {said}, but the {which} here is {taken}"
    return f"{doubt}. They are taken as of that age, which may err {error:.2g}-fold or more"


def _young_fishing_doubts(stock: Stock, history: History, age: int) -> list[str]:
    """A curve at an older age holds the F that each past year class met before it, but is carried back by today's."""
    ages = age - history.ages[0]
    year_classes = len(history.years) - ages
    if age <= stock.ages[0] or year_classes < 1:
        return []
    young = range(int(stock.ages[0]) - history.ages[0], ages)
    past = np.sum([history.f[column : column + year_classes, column] for column in young], axis=0)
    today = (stock.status_quo_f or 0) * stock.selectivity[: len(young)].sum()
    if not np.sqrt(np.mean((past - today) ** 2)) > _UNEVEN_F:
        return []
    return [
        f"the curve gives recruits at age {age}, but the younger ages were fished unevenly: their F added up to "
        f"between {past.min():.2f} and {past.max():.2f}, and is taken as today's {today:.2f}. So recruits and yields "
        f"may err by {np.expm1(today - past.max()):+.0%} to {np.expm1(today - past.min()):+.0%}; "
        f"run vpa with --recruit-age {stock.ages[0]}, and fit the curve to that"
    ]


def _weight_of_recruit(stock: Stock, curve: Curve, age: int, place: Place) -> float:
    if curve.recruits_in != "biomass":
        return 1.0
    if age < stock.ages[0] or not stock.weight[age - stock.ages[0]] > 0:
        raise InputError(place, f"the curve gives recruits in weight, but the stock has no weight at age {age}")
    return float(stock.weight[age - stock.ages[0]])


def _typical_recruits(stock: Stock) -> float:
    return stock.recruits or float(np.nan_to_num(stock.number[0]))


def _likely_ssb(stock: Stock) -> tuple[float, float]:
    """Today's SSB, and that which the stock's own recruits would give with no fishing."""
    most = stock.unfished_spawners(_typical_recruits(stock))
    return float(stock.spawning_biomass(np.nan_to_num(stock.number), 0.0)) or most, most


def _likely_recruits(stock: Stock, curve: Curve) -> Floats:
    """The curve's, over the SSB that the stock could have."""
    now, most = _likely_ssb(stock)
    return curve.in_typical_year(np.geomspace(min(now, most / 20), max(now, most), 30))


def _measure_doubts(stock: Stock, curve: Curve, age: int, always: bool) -> list[str]:
    """For a curve that does not say whether it gives numbers or biomass. Its size may settle that."""
    weight = float(stock.weight[max(age - stock.ages[0], 0)])
    if not weight > 0:
        return []
    doubt = (
        f"the curve's recruits are taken to be numbers; if they are biomass, which would change them "
        f"{max(weight, 1 / weight):.3g}-fold, give --recruits-in biomass, and otherwise --recruits-in numbers"
    )
    if always:
        return [doubt]
    if 0.95 < weight < 1.05:
        return []
    if _likely_ssb(stock)[1] > 0:
        with np.errstate(all="ignore"):
            ratio = _likely_recruits(stock, curve).max() / _typical_recruits(stock)
            if abs(np.log(ratio)) < min(abs(np.log(ratio / weight)), np.log(2)):
                return []
    return [doubt]


def _scale_doubts(stock: Stock, curve: Curve, unfished: float) -> list[str]:
    """Hold the curve against the stock's own recruits."""
    now, most = _likely_ssb(stock)
    if not most > 0:
        size = unfished if unfished > 0 else 1.0
        return shape_doubts(curve, size, size)
    typical = _typical_recruits(stock)
    predicted = _likely_recruits(stock, curve)
    doubts = shape_doubts(curve, most / 3, max(now, most))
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


def _with_first_recruits(
    stock: Stock, curve: Curve, climate: Climate | None, place: Place, notes: Notes
) -> tuple[Stock, str]:
    """The stock with the curve's recruits where its own are assumed, and where its first age's number comes from."""
    if not stock.assumed_ages:
        return stock, "stock"
    numbers = stock.number.copy()
    source = "assumed"
    this_year = stock.in_year(0).spawning_biomass(numbers, (stock.status_quo_f or 0) * stock.selectivity)
    ssb = [*stock.recent_spawners, float(this_year)]
    for row in range(stock.assumed_ages):
        if (years_ago := (curve.lag or 0) + row) < len(ssb):
            own = climate.curve_in(curve, climate.first_year - years_ago) if climate else curve
            numbers[row] = own.in_typical_year(np.array(ssb[-1 - years_ago])) * np.exp(-stock.m[:row].sum())
            source = "curve"
    if not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise InputError(place, f"the curve's recruitment for {stock.year} is negative or has no value")
    if source == "assumed":
        doubt_assumed_recruits(stock, place, notes)
    return stock._replace(number=numbers), source


def starting_draws(saved: AssessedStock, stock: Stock) -> StockDraws | None:
    """The saved stock's draws. A number that the curve or the user has since set keeps its relative error."""
    if saved.draws is None:
        return None
    before = saved.stock.number
    errors = np.divide(saved.draws.numbers, before, np.ones(saved.draws.numbers.shape), where=before > 0)
    errors[:, : saved.stock.assumed_ages] = 1
    return saved.draws._replace(numbers=np.where(stock.number == before, saved.draws.numbers, stock.number * errors))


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
    if settled["mean_over_curve"] > 1:
        centre += f", and the mean is {settled['mean_over_curve']:.3g} times that"
    lines = [f"{gives}; they join the stock {counted(settled['lag'], 'year')} after spawning", centre]
    if settled["unfished_spawning_biomass"] > 0:
        unfished = amount(settled["unfished_spawning_biomass"], stock.units)
        lines.append(
            f"steepness is {settled['steepness']:.3g}, R0 is {amount(settled['r0'])} and the unfished SSB is {unfished}"
        )
    origin = {"curve": "from the curve", "assumed": "assumed, at their mean", "stock": "the stock's own"}
    if not np.isnan(number := settled["first_recruits"]):
        lines.append(f"the {amount(number)} recruits of the first year are {origin[settled['first_recruits_from']]}")
    return lines
