"""The tables of `refpoints`."""

import numpy as np

from fishsim.programs.refpoints.analysis import Analysis
from fishsim.tables import Table, columns, from_rows


def refpoints_tables(analysis: Analysis) -> dict[str, Table]:
    remarks = [
        f"does not exist: {analysis.missing[name]}" if name in analysis.missing else None for name in analysis.names
    ]
    names, notes = np.array([analysis.names, remarks], dtype=object)
    tables = {
        "reference_points": columns(name=names, **analysis.at_points, note=notes),
        "curves": columns(**analysis.on_grid),
    }
    for name, row in (("recruitment", analysis.inputs.settled), ("last_year", analysis.status)):
        if row:
            tables[name] = from_rows([row])
    for name, rows in (("by_environment", analysis.by_environment), ("steady_states", analysis.by_scenario)):
        if rows:
            tables[name] = from_rows(rows)
    return tables
