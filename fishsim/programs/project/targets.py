"""What an option aims at in one year: an F, which may go by a name, a catch, landings or a spawning biomass."""

import re
from typing import NamedTuple

import numpy as np

from fishsim.errors import quoted
from fishsim.models.population.history import History
from fishsim.models.population.reference_points import Function, per_recruit_of, reference_points, top_selectivity_of
from fishsim.models.population.stock import Stock
from fishsim.programs.project.points import GivenPoints
from fishsim.programs.project.settings import POINTS_OF_F, POINTS_OF_SSB, SETTINGS
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE
from fishsim.readers.settings import NUMBER, Node

KINDS = ("f", "f_multiplier", "catch", "landings", "spawning_biomass")
_BOUNDS = {setting.name: setting.bounds for setting in SETTINGS}
_OTHER_NAMES = {"fsq": "status_quo", "msy_btrigger": "btrigger"}


class Target(NamedTuple):
    value: float
    kind: str
    node: Node | None = None

    @property
    def name(self) -> str:
        """As it was typed, if that is more than a number."""
        return "" if self.node is None or self.node.is_number else str(self.node.value).strip()


class TargetReader(NamedTuple):
    stock: Stock
    history: History | None
    curve: Function | None
    points: GivenPoints

    def all_of(self, step: Settings) -> list[Target]:
        return [self.one(node, kind) for kind in KINDS if kind in step for node in step[kind].separated()]

    def one(self, node: Node, kind: str) -> Target:
        if kind == "f_multiplier" and self.stock.status_quo_f is None:
            node.fail("this multiplies the F of the year before, which this stock does not have")
        if node.is_number or kind not in ("f", "spawning_biomass"):
            return Target(node.number(_BOUNDS[kind]), kind, node)
        parts = sorted(re.split(r" *\* *", node.text()), key=lambda part: bool(NUMBER.fullmatch(part)))
        if len(parts) > 2:
            node.fail("expected a number, a name, or one times the other, such as 0.8*fmsy")
        multiple = node.like(parts[1]).number(NOT_NEGATIVE) if len(parts) == 2 else 1.0
        name = re.sub("[- ]", "_", parts[0].lower())
        name = _OTHER_NAMES.get(name, name)
        value = multiple * (self._f(node, name) if kind == "f" else self._biomass(node, name))
        if complaint := _BOUNDS[kind].complaint(value):
            node.fail(complaint)
        return Target(value, kind, node)

    def _biomass(self, node: Node, name: str) -> float:
        if name not in POINTS_OF_SSB:
            node.fail(f"{quoted(name)} is not a number, nor one of {', '.join(POINTS_OF_SSB)}")
        return self.points[name] if name in self.points else node.fail(f"give {name} too, with --{name}")

    def _f(self, node: Node, name: str) -> float:
        if name in POINTS_OF_F and name in self.points:
            return self.points[name]
        if name in POINTS_OF_F and name != "fmsy":
            node.fail(f"give {name} too, with --{name.replace('_', '-')}")
        stock = self.stock
        known = {} if stock.status_quo_f is None else {"status_quo": stock.status_quo_f}
        if self.history:
            known["last_year"] = float(self.history.mean_f()[-1])
        if name not in known:
            percent = re.fullmatch(r"f([1-9][0-9]?(?:\.[0-9]+)?)", name)
            percents = [float(percent[1])] if percent else []
            per_recruit = per_recruit_of(stock, self.curve)
            known = reference_points(per_recruit, top_selectivity_of(stock), percents, self.curve) | known
        if name not in known:
            problem = f"{quoted(name)} is neither a number nor one of {', '.join(known)} or f30"
            node.fail(f"{problem}; fmsy needs --recruitment, or --fmsy")
        if np.isnan(known[name]):
            node.fail(f"{name} does not exist for this stock")
        return known[name]
