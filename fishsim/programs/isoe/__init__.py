"""The `isoe` program: its input, tables and figures."""

from collections.abc import Mapping

import numpy as np

from fishsim.errors import Notes
from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.population.isoe import IsoeDeck, IsoeResult, IsoeRun, yield_per_recruit
from fishsim.programs import Program
from fishsim.programs.isoe.deck import isoe_cards, read_isoe_cards
from fishsim.programs.isoe.pages import isoe_pages, isoe_punch
from fishsim.programs.policy_figures import best_cell, policy_isopleths
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.results import Result, Table, columns, stacked


def read(source: Source, options: Mapping[str, Node], notes: Notes) -> IsoeDeck:
    if not source.is_yaml:
        return read_isoe_cards(source, notes)
    from fishsim.programs.isoe.yaml_form import read_isoe_yaml
    from fishsim.programs.quotae.from_stock import isoe_deck_of
    from fishsim.readers.yaml_file import kind_of, read_yaml

    root = read_yaml(source, notes)
    return isoe_deck_of(source, notes) if kind_of(root) == "stock" else read_isoe_yaml(root)


def convert(source: Source, options: Mapping[str, Node], to_yaml: bool, notes: Notes) -> str:
    from fishsim.programs.isoe.yaml_form import isoe_yaml

    deck = read(source, options, notes)
    return isoe_yaml(deck) if to_yaml else isoe_cards(deck, source.place, notes)


def run(deck: IsoeDeck, notes: Notes) -> Result:
    results = [yield_per_recruit(one) for one in deck.runs]
    by_run = [_tables(number, *pair) for number, pair in enumerate(zip(deck.runs, results, strict=True), 1)]
    return Result(
        "isoe",
        {name: stacked(tables[name] for tables in by_run) for name in by_run[0]},
        pages=lambda: isoe_pages(deck, results),
        figures=lambda: [sheet for pair in zip(deck.runs, results, strict=True) for sheet in _figures(*pair)],
        cards=lambda: isoe_punch(results) if deck.punch else "",
    )


def _tables(number: int, one: IsoeRun, result: IsoeResult) -> dict[str, Table]:
    m, size = result.natural_mortality, result.schedule
    return {
        "growth": columns(
            run=number,
            age=result.ages,
            length=size.length,
            weight=size.weight,
            proportion_spawning=np.array(one.proportion_spawning, dtype=float),
            annual_growth=size.annual_growth,
            growth_to_capture=size.growth_to_capture,
        ),
        "per_recruit": columns(
            run=number,
            natural_mortality=m[:, None, None],
            age_at_recruitment=result.ages_at_recruitment[:, None],
            exploitation_rate=result.exploitation_rates,
            fishing_mortality=result.fishing_mortality[:, None, :],
            **{"yield": result.yields},
            spawning_biomass=result.spawning_biomass,
        ),
        "unfished": columns(
            run=number,
            natural_mortality=m[:, None],
            age=result.ages,
            biomass=result.unfished_biomass,
            proportion=result.unfished_proportion,
        ),
    }


def _figures(one: IsoeRun, result: IsoeResult) -> list[Sheet]:
    grid = "Exploitation rate", result.exploitation_rates, result.ages_at_recruitment
    panels: list[Panel] = []
    for m, yields, spawners in zip(result.natural_mortality, result.yields, result.spawning_biomass, strict=True):
        best = best_cell(yields)
        panels += [
            policy_isopleths(f"Yield per 1000 weight units of recruits, M = {m:g}", *grid, yields, best),
            policy_isopleths(f"Spawning biomass per 1000 of recruits, M = {m:g}", *grid, spawners, None),
        ]
    curves = [
        Series(result.ages, biomass, f"M = {m:g}", "joined")
        for m, biomass in zip(result.natural_mortality, result.unfished_biomass, strict=True)
    ]
    unfished = Chart("Biomass of a cohort with no fishing", "Age", "Biomass per 1000 of recruits", curves)
    title = one.title[0].strip() or "Yield per recruit"
    panels.append(unfished)
    return [Sheet(title, panels[start : start + 8]) for start in range(0, len(panels), 8)]


PROGRAM = Program(read, run, "samples/isoe_mackerel.dat", punches=True, convert=convert)
