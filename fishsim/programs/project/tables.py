"""The table of `project`."""

import numpy as np

from fishsim.programs.project.analysis import Analysis
from fishsim.tables import Table, columns, from_rows


def project_tables(analysis: Analysis) -> dict[str, Table]:
    stock = analysis.inputs.stock
    outcome = analysis.outcome
    options, years = analysis.targets.values.shape
    projection = columns(
        option=np.arange(1, options + 1)[:, None],
        year=stock.year + np.arange(years),
        target=analysis.targets.kinds.astype(object),
        f=outcome["f"][:, :-1],
        catch=outcome["catch"][:, :-1],
        landings=outcome["yield"][:, :-1],
        recruits=outcome["recruits"][:, :-1],
        total_biomass=outcome["total_biomass"][:, :-1],
        spawning_biomass=outcome["spawning_biomass"][:, :-1],
        previous_catch=np.column_stack([np.full(options, np.nan), outcome["catch"][:, :-2]]),
        next_spawning_biomass=outcome["spawning_biomass"][:, 1:],
        percent_change=analysis.percent_change,
        percent_change_from_start=analysis.percent_change_from_start,
    )
    numbers = columns(
        option=np.arange(1, options + 1)[:, None, None],
        year=stock.year + np.arange(years + 1)[:, None],
        age=stock.ages,
        value=outcome["numbers"],
    )
    tables = {"projection": projection, "numbers": numbers}
    if analysis.spread:
        tables["percentiles"] = {name: projection[name] for name in ("option", "year")} | columns(**analysis.spread)
    if analysis.inputs.joined:
        tables["recruitment"] = from_rows([analysis.inputs.joined.settled])
    return tables
