"""A recruitment curve as `refpoints` and `project` need it: numbers at the first age, from spawners alone."""

from collections.abc import Callable

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.recruitment import SPAWNERS
from fishsim.models.population.stock import Stock
from fishsim.models.quota.inputs import Environment
from fishsim.readers.settings import Node
from fishsim.readers.stocks.curve import read_curve


def read_stock_curve(node: Node, stock: Stock | None) -> Callable[[Floats], Floats]:
    curve = read_curve(node, Environment())
    if needed := sorted(curve.formula.variables() - {SPAWNERS, *curve.mean_environment}):
        node.fail(f"the curve needs {', '.join(needed)}, but here it can depend on spawning biomass alone")
    if curve.mean_environment:
        node.notes.warn(node.place, "the curve is taken at the mean environment of the years fitted")
    if stock and curve.lag not in (None, stock.ages[0]):
        node.notes.warn(
            node.place,
            f"the curve gives recruits at age {curve.lag}, but the first age here is {stock.ages[0]}",
        )
    if curve.scatter and curve.recruits_in is None:
        node.notes.warn(
            node.place,
            "the curve's recruits are taken to be numbers; if not, fit it with --recruits-in biomass",
        )
    weight = 1.0
    if curve.recruits_in == "biomass":
        if not (stock and stock.weight[0] > 0):
            node.fail("the curve gives recruits in weight, but the recruits here have none")
        weight = float(stock.weight[0])
    return lambda spawners: (
        np.broadcast_to(curve.recruits(spawners, curve.mean_environment), np.shape(spawners)) / weight
    )
