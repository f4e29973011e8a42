"""The tables of `sam`."""

import numpy as np

from fishsim.programs.common.assessments.tables import (
    by_cell,
    retrospective_table,
    runs_table,
    survivors_table,
    with_units_and_title,
)
from fishsim.programs.sam.analysis import Analysis
from fishsim.tables import Table, columns, from_rows, stacked


def sam_tables(analysis: Analysis) -> dict[str, Table]:
    inputs, history = analysis.inputs, analysis.history
    summary = columns(year=np.array(history.years), **analysis.summary)
    fit = {name: value for name, value in analysis.diagnostics.summary.items() if name != "unknowns"}
    if analysis.self_test:
        fit |= {"self_tests": inputs.self_tests, "failed_self_tests": analysis.self_test.failed}
    tables = {
        "numbers": by_cell(history, history.number),
        "fishing_mortality": by_cell(history, history.f),
        "summary": with_units_and_title(
            summary, inputs.units, None if inputs.title == inputs.source.name else inputs.title
        ),
        "intervals": runs_table(history, "name", analysis.intervals),
        "fit": from_rows([fit]),
        "parameters": from_rows(analysis.parameters),
        "catch": by_cell(history, history.catch_number),
        "catch_totals": _catch_totals(analysis),
        "selectivity": by_cell(history, analysis.selectivity),
        "survivors": survivors_table(analysis.assessed.stock, analysis.survivor_biomass),
        "surveys": from_rows(inputs.coverage),
        "residuals": analysis.residuals,
        **{name: from_rows(rows) for name, rows in analysis.diagnostics.tables.items()},
        "one_step_ahead": analysis.one_step_ahead or {},
        "process_residuals": _process_residuals(analysis),
        "retrospective": retrospective_table(history, list(analysis.retrospective)),
        "mohns_rho": _mohns_rho(analysis),
        "leave_one_out": runs_table(history, "without", analysis.leave_one_out or {}),
        "restarts": from_rows(analysis.restarts),
        "self_test": runs_table(history, "name", analysis.self_test.spreads) if analysis.self_test else {},
        "comparison": from_rows(analysis.comparison or []),
    }
    for name, errors in zip(("numbers", "fishing_mortality"), analysis.state_errors or (), strict=False):
        tables[name]["se_log"] = errors.ravel()
    return {name: table for name, table in tables.items() if table}


def _catch_totals(analysis: Analysis) -> Table:
    """Of the years that have a catch."""
    source = analysis.inputs.source
    years = np.array(analysis.history.years)[analysis.has_catch]
    return columns(year=years, **{name: values[years - source.first_year] for name, values in source.totals.items()})


def _process_residuals(analysis: Analysis) -> Table:
    """An F that several ages share stands at the youngest of them."""
    if analysis.process_residuals is None:
        return {}
    history, f_states = analysis.history, analysis.inputs.method.structure.f_states
    years = np.array(history.years)[1:, None]
    of_n, of_f = np.split(analysis.process_residuals[1:], [len(history.ages)], axis=1)
    f_ages = [history.ages[f_states.index(state)] for state in range(of_f.shape[1])]
    return stacked(
        [
            columns(name="numbers", year=years, age=np.array(history.ages), residual=of_n),
            columns(name="fishing_mortality", year=years, age=np.array(f_ages), residual=of_f),
        ]
    )


def _mohns_rho(analysis: Analysis) -> Table:
    if not analysis.mohns_rho:
        return {}
    last, before = analysis.mohns_rho
    return from_rows([{"name": name, "rho": last[name], "rho_year_before": before[name]} for name in last])
