"""The input of `monthly`: stocks, fleets, and the scenarios that vary them."""

from collections.abc import Callable, Iterator
from itertools import product
from math import prod
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, quoted, suggestion
from fishsim.models.simulation.monthly import Posting, Scenario, Work
from fishsim.programs.monthly.stocks import (
    AGED_KEYS,
    AMOUNT,
    CONSTANT_KEYS,
    LIFE_KEYS,
    Calendar,
    StockInput,
    boat_power,
    is_none,
    one_month,
    read_life,
    read_stock,
)
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import PROPORTION, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.tables.monthly_series import values_by_month
from fishsim.readers.yaml_file import read_yaml

_FLEET_KEYS = ("stock", "boats", "days", "hold", "power", "switch_to", "switch_power", "switch_share")
_FIXED = ("ages", "recruit_months", "stock", "switch_to")  # they shape the batch
_RIVALS = {  # what a scenario's setting displaces
    "multipliers": ("maximum_recruitment", "ratios", "no_recruits_at"),
    "maximum_recruitment": ("multipliers",),
    "selectivity": ("catch_at_age",),
    "catch_at_age": ("selectivity",),
}
_MOST_SCENARIOS = 20_000
_MOST_AGE_MONTHS = 200_000_000

Changes = dict[tuple[str, str], Node]  # by stock or fleet, and key
_Read = TypeVar("_Read")


class Case(NamedTuple):
    """A scenario, or one combination of its sweep."""

    scenario: str
    number: int
    swept: dict[str, float | str]
    stocks: dict[str, StockInput]
    work: dict[Posting, Work]

    @property
    def model(self) -> Scenario:
        stocks = self.stocks.items()
        return Scenario({name: s.stock for name, s in stocks}, {name: s.access for name, s in stocks}, self.work)


class MonthlyInput(NamedTuple):
    title: str
    remarks: list[str]
    years: int
    calendar: Calendar
    holds: list[float]  # at which to list fishing power
    base: Case
    cases: list[Case]


class _Parts:
    """The stocks and fleets. Each is read once for each different set of its settings."""

    def __init__(self, top: Section, calendar: Calendar) -> None:
        self._calendar = calendar
        self._read: dict[tuple[object, ...], Any] = {}
        self.keys: dict[str, tuple[str, ...]] = {}
        self._sections: dict[str, Section] = {}
        for group in ("stocks", "fleets") if "fleets" in top else ("stocks",):
            for key, node in top[group].pairs():
                if (name := key.text()) in self.keys:
                    key.fail("a fleet and a stock cannot share a name")
                stock_keys = CONSTANT_KEYS if node.has_key("constant_biomass") else AGED_KEYS
                self.keys[name] = _FLEET_KEYS if group == "fleets" else stock_keys
                self._sections[name] = node.section(self.keys[name])
        self._stocks = [name for name, keys in self.keys.items() if keys is not _FLEET_KEYS]
        if not self._stocks:
            top["stocks"].fail("expected at least one stock")
        self._postings = [p for name in self.keys if name not in self._stocks for p in self._posted(name)]
        for posting in (p for p in self._postings if p.instead_of):
            if any(other.instead_of == posting.stock for other in self._postings):
                self._sections[posting.fleet]["switch_to"].fail("fleets cannot switch both to and from one stock")

    def _posted(self, fleet: str) -> Iterator[Posting]:
        section = self._sections[fleet]
        own = section["stock"].choice(self._stocks) if "stock" in section or len(self._stocks) > 1 else self._stocks[0]
        yield Posting(fleet, own)
        if "switch_to" in section:
            yield Posting(fleet, section["switch_to"].choice(self._stocks), own)
        if "switch_to" not in section:
            for key in section.keys() & {"switch_power", "switch_share"}:
                section[key].fail("this needs switch_to")

    def _once(self, key: tuple[object, ...], read: Callable[[], _Read]) -> _Read:
        if key not in self._read:
            self._read[key] = read()
        parsed: _Read = self._read[key]
        return parsed

    def _changed(self, name: str, changes: Changes) -> Section:
        own = {key: node for (part, key), node in changes.items() if part == name}
        displaced = {rival for key in own for rival in _RIVALS.get(key, ())}
        kept = {key: node for key, node in self._sections[name].items() if key not in displaced}
        return Section(kept | own, self._sections[name].place)

    def _stock(self, name: str, changes: Changes) -> StockInput:
        section, life = self._changed(name, changes), None
        if self.keys[name] is AGED_KEYS:
            identity = ("life", name, *(id(section.get(key)) for key in LIFE_KEYS))
            life = self._once(identity, lambda: read_life(section, self._calendar))
        return self._once(
            (name, *section, *map(id, section.values())), lambda: read_stock(section, life, self._calendar)
        )

    def _work(self, posting: Posting, changes: Changes, stock: StockInput) -> Work:
        section, first = self._changed(posting.fleet, changes), self._calendar.first_month

        def read() -> Work:
            limited = "hold" in section and not is_none(section["hold"])
            sized = section if limited else Section({k: v for k, v in section.items() if k != "hold"}, section.place)
            return Work(
                values_by_month(section["boats"], first, Range(0, 1e9), 0.0),
                values_by_month(section["days"], first, Range(0, 31), 0.0),
                boat_power(sized, "switch_power" if posting.instead_of else "power", stock.power, self._calendar),
                values_by_month(section["hold"], first, AMOUNT) if limited else np.full(12, np.inf),
                section.number("switch_share", 1.0, PROPORTION) if posting.instead_of else 1.0,
            )

        curve = stock.power and (stock.power.lines.tobytes(), stock.power.standard_hold)
        return self._once((posting, curve, *section, *map(id, section.values())), read)

    def case(self, scenario: str, number: int, fixed: Changes, swept: Changes) -> Case:
        stocks = {name: self._stock(name, fixed | swept) for name in self._stocks}
        work = {posting: self._work(posting, fixed | swept, stocks[posting.stock]) for posting in self._postings}
        return Case(scenario, number, {".".join(key): _shown(node) for key, node in swept.items()}, stocks, work)

    def setting(self, key: Node) -> tuple[str, str]:
        """The stock or fleet, and the key, of a name such as `anchovy.quota`."""
        known = {f"{name}.{one}": (name, one) for name, keys in self.keys.items() for one in keys}
        if (text := key.text()) not in known:
            key.fail(f"{quoted(text)} is not a setting of a stock or fleet; {suggestion(text, known)}")
        if known[text][1] in _FIXED:
            key.fail("all scenarios of a file share this setting; use another file to change it")
        return known[text]


def _shown(node: Node) -> float | str:
    if node.is_mapping:
        return ", ".join(f"{key.value}: {_text(value)}" for key, value in node.pairs())
    if node.is_list:
        return ", ".join(map(_text, node.items()))
    return node.number() if node.is_number else node.text()


def _text(node: Node) -> str:
    return str(node.value) if isinstance(node.value, str) else f"({_shown(node)})"


def _scenarios(node: Node, parts: _Parts) -> Iterator[tuple[str, Changes, dict[tuple[str, str], list[Node]]]]:
    for name, settings in node.pairs():
        fixed, swept = {}, {}
        if settings.value is not None:
            for key, value in settings.pairs():
                if key.value == "sweep":
                    swept = {parts.setting(one): values.items() for one, values in value.pairs()}
                else:
                    fixed[parts.setting(key)] = value
        for both in fixed.keys() & swept.keys():
            fixed[both].fail("this is also swept; give it either here or under sweep")
        yield name.text(), fixed, swept


def read_monthly_input(source: Source, options: Settings, notes: Notes) -> MonthlyInput:
    if not source.is_yaml:
        raise InputError(source.place, "monthly reads a YAML file, such as the sample monthly_anchovy.yaml")
    top = options.under(read_yaml(source, notes), "monthly")
    years = top.value("years")
    first_month = one_month(top["first_month"]) if "first_month" in top else 0
    calendar = Calendar(first_month, top.value("days_in_month"))
    parts = _Parts(top, calendar)
    base = parts.case("base", 1, {}, {})
    scenarios = (list(_scenarios(top["scenarios"], parts)) if "scenarios" in top else []) or [("base", {}, {})]
    if "scenario" in top:
        wanted = [
            node.choice(name for name, _, _ in scenarios)
            for item in top["scenario"].items()
            for node in item.separated()
        ]
        scenarios = [scenario for scenario in scenarios if scenario[0] in wanted]
    count = sum(prod(map(len, swept.values())) for _, _, swept in scenarios)
    place = top.place_of("scenarios")
    ages = sum(len(stock.life.history.ages) for stock in base.stocks.values() if stock.life)
    limits.enforce(place, count, _MOST_SCENARIOS, "scenarios")
    months = {"scenarios": count, "years": years, "months": 12}
    rows = months | {"stocks and fleets": len(base.stocks) + len(base.work)}
    top.limit_job(rows, limits.ANNUAL_ROWS, "monthly rows", ["years", "scenarios"])
    cells = months | {"ages": ages, "fleets": max(1, len(base.work))}
    top.limit_job(cells, _MOST_AGE_MONTHS, "ages x fleets x months", ["years", "scenarios"])
    cases = [
        parts.case(name, number, fixed, dict(zip(swept, nodes, strict=True)))
        for name, fixed, swept in scenarios
        for number, nodes in enumerate(product(*swept.values()), 1)
    ]
    remarks = [" ".join(item.text().split()) for item in top["remarks"].items()] if "remarks" in top else []
    used = sorted({float(hold) for work in base.work.values() for hold in work.hold if np.isfinite(hold)})
    holds = top.value("holds", used)
    if not any(stock.power for stock in base.stocks.values()):
        top.note_no_effect("unless a stock has vessel_power", "holds")
    return MonthlyInput(top.value("title"), remarks, years, calendar, holds, base, cases)
