"""A curve that the user gives to `mse`, with the environment that it reads."""

from typing import NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Floats
from fishsim.errors import Notes, listing
from fishsim.models.population.recruitment import MIXTURE, TOTAL_BIOMASS, Curve
from fishsim.models.population.stock import Stock
from fishsim.models.quota.inputs import Environment
from fishsim.programs.common.curve_settings import as_stated
from fishsim.programs.common.environment.outlook import EnvironmentReader, Outlook, with_mean_environment
from fishsim.programs.common.environment.settings import lists_series_in_order, refuse_scenario_settings
from fishsim.programs.common.environment.words import tell_of_series_in_order
from fishsim.readers.declarations import Settings
from fishsim.readers.stocks.curve import read_curve
from fishsim.readers.stocks.environment import read_environment

_NO_TERMS = Curve(MIXTURE, dict.fromkeys("abcd", 1.0))  # stands for the bootstrap's curves, which read no series


class GivenCurve(NamedTuple):
    curve: Curve
    outlook: Outlook | None = None
    in_order: dict[str, Floats] | None = None  # by variable and year, for series that are listed as QUOTAE has them


def is_bootstrap(section: Settings) -> bool:
    return "recruitment" not in section or section["recruitment"].value == "bootstrap"


def curve_with_outlook(section: Settings, stock: Stock) -> GivenCurve | None:
    """None for a bootstrap with no series, and for series that are listed in order, which wait for the run's length."""
    is_watched = section.keys() >= {"rule", "environment"} and not lists_series_in_order(section)
    if is_bootstrap(section) and not is_watched:
        refuse_scenario_settings(section, "this needs a curve with an environmental term; give one with --recruitment")
        return None
    if lists_series_in_order(section):
        refuse_scenario_settings(section, "this needs the series in a file: give --environment FILE")
        return None
    watched: set[str] | None = set()
    if "rule" in section:
        from fishsim.programs.mse.own_rules import names_in_rules

        watched = names_in_rules(section)
    reader = EnvironmentReader(section)
    curve = _NO_TERMS if is_bootstrap(section) else _read(section, reader.names)
    outlook = reader.outlook(curve, section.get("recruitment") or section["environment"], stock.year, watched)
    return GivenCurve(with_mean_environment(curve, outlook), outlook)


def _read(section: Settings, environment: Environment) -> Curve:
    node = section["recruitment"]
    curve = as_stated(read_curve(node, environment), section, is_stochastic=True)
    if TOTAL_BIOMASS in curve.formula.variables():
        node.fail("here a curve can depend on spawning biomass and the environment, and not on TPOP")
    return curve


def curve_with_series_in_order(section: Settings, stock: Stock, years: int, notes: Notes) -> GivenCurve:
    """A prorated series gives the mean of its three values."""
    node = section["recruitment"]
    is_resampled = section.value("deviates") == "environment"
    environment = read_environment(section, None, 1) if is_resampled else read_environment(section, stock.year, years)
    curve = _read(section, environment)
    stated = {name: np.mean(series.rows, axis=1) for name, series in environment.by_variable().items()}
    series = {name: values for name, values in stated.items() if name in curve.series}
    if missing := sorted(curve.series - series.keys() - curve.mean_environment.keys()):
        node.fail(f"the curve needs {listing(missing)}; give the series under environment")
    at_means = {name: np.array([curve.mean_environment[name]]) for name in curve.series - series.keys()}
    if at_means:
        if is_resampled:
            section["deviates"].fail("give the series to resample under environment")
        means = listing(f"{name} = {amount(values[0])}" for name, values in sorted(at_means.items()))
        doubt = f"the curve is taken at the mean environment, {means}, so the risk is understated"
        notes.warn(node.place, f"{doubt}; to vary that, give every series under environment")
    if unused := stated.keys() - series.keys():
        notes.warn(section["environment"].place, f"the curve does not read {listing(sorted(unused))}")
    tell_of_series_in_order(environment, curve, None if is_resampled else range(stock.year, stock.year + years), notes)
    typical = {name: float(values.mean()) for name, values in series.items()}
    return GivenCurve(curve._replace(mean_environment={**typical, **curve.mean_environment}), None, series | at_means)
