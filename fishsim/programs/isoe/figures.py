"""The figures of `isoe`: isopleths for each M, and the unfished cohort."""

from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.population.isoe import IsoeDeck, IsoeResult, IsoeRun
from fishsim.models.quota.policies import best_cell
from fishsim.programs.common.policy_figures import policy_isopleths
from fishsim.programs.isoe.analysis import Analysis
from fishsim.tables import Table


def figure_names(deck: IsoeDeck) -> list[str]:
    names = []
    for run in deck.runs:
        names += [*["yield", "spawning_biomass"] * run.natural_mortality_count, "unfished"]
    return names


def isoe_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    return [sheet for pair in zip(analysis.deck.runs, analysis.results, strict=True) for sheet in _run_sheets(*pair)]


def _run_sheets(one: IsoeRun, result: IsoeResult) -> list[Sheet]:
    grid = "Exploitation rate", result.exploitation_rates, result.ages_at_recruitment
    panels: list[Panel] = []
    for m, yields, spawners in zip(result.natural_mortality, result.yields, result.spawning_biomass, strict=True):
        best = best_cell(yields)
        panels += [
            policy_isopleths(f"Yield per 1000 weight units of recruits, M = {m:g}", *grid, yields, best, "yield"),
            policy_isopleths(
                f"Spawning biomass per 1000 weight units of recruits, M = {m:g}",
                *grid,
                spawners,
                None,
                "spawning_biomass",
            ),
        ]
    curves = [
        Series(result.ages, biomass, f"M = {m:g}", "joined")
        for m, biomass in zip(result.natural_mortality, result.unfished_biomass, strict=True)
    ]
    unfished = Chart(
        "Biomass of a cohort with no fishing",
        "Age (years)",
        "Biomass per 1000 weight units of recruits",
        curves,
        name="unfished",
    )
    title = one.title[0].strip() or "Yield per recruit"
    panels.append(unfished)
    return [Sheet(title, panels)]
