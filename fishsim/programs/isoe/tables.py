"""The tables of `isoe`."""

import numpy as np

from fishsim.models.population.isoe import IsoeResult, IsoeRun
from fishsim.programs.isoe.analysis import Analysis
from fishsim.tables import Table, columns, stacked


def isoe_tables(analysis: Analysis) -> dict[str, Table]:
    by_run = [_run_tables(n, *pair) for n, pair in enumerate(zip(analysis.deck.runs, analysis.results, strict=True), 1)]
    return {name: stacked(tables[name] for tables in by_run) for name in by_run[0]}


def _run_tables(number: int, one: IsoeRun, result: IsoeResult) -> dict[str, Table]:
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
