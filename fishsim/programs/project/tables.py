"""The table of `project`."""

import numpy as np

from fishsim.programs.project.analysis import Analysis
from fishsim.tables import Table, columns, from_rows

_COLUMNS = {"f": "f", "catch": "catch", "landings": "yield"} | {
    name: name for name in ("recruits", "total_biomass", "spawning_biomass")
}


def project_tables(analysis: Analysis) -> dict[str, Table]:
    outcome, (options, years) = analysis.outcome, analysis.targets.values.shape
    projection = columns(
        option=np.arange(1, options + 1)[:, None],
        year=analysis.inputs.stock.year + np.arange(years),
        target=analysis.targets.kinds.astype(object),
        **{name: outcome[key][:, :-1] for name, key in _COLUMNS.items()},
        previous_catch=np.column_stack([np.full(options, np.nan), outcome["catch"][:, :-2]]),
        next_spawning_biomass=outcome["spawning_biomass"][:, 1:],
        percent_change=analysis.percent_change,
        percent_change_from_start=analysis.percent_change_from_start,
    )
    stock, joined = analysis.inputs.stock, analysis.inputs.joined
    numbers = columns(
        option=np.arange(1, options + 1)[:, None, None],
        year=stock.year + np.arange(years + 1)[:, None],
        age=stock.ages,
        value=outcome["numbers"],
    )
    tables = {"projection": projection, "numbers": numbers}
    if analysis.spread:
        tables["percentiles"] = {name: projection[name] for name in ("option", "year")} | columns(**analysis.spread)
    return tables | ({"recruitment": from_rows([joined.settled])} if joined else {})
