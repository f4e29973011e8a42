"""The tables of `project`."""

import numpy as np

from fishsim.answers import span
from fishsim.programs.common.environment.across import by_scenario, environment_table
from fishsim.programs.project.analysis import Analysis, Sheet
from fishsim.tables import Table, columns, from_rows


def project_tables(analysis: Analysis) -> dict[str, Table]:
    """With several scenarios of the climate, each table of results has the scenario as its first column."""
    inputs = analysis.inputs
    tables = _of_one_climate(analysis)
    if analysis.climates:
        each = {name: _of_one_climate(one) for name, one in analysis.climates.items()}
        tables = {key: by_scenario({name: own[key] for name, own in each.items()}) for key in tables}
    if inputs.joined:
        tables["recruitment"] = from_rows([inputs.joined.settled])
    if inputs.outlook:
        tables["environment"] = environment_table(inputs.outlook, analysis.targets.values.shape[1])
    return tables


def _of_one_climate(analysis: Analysis) -> dict[str, Table]:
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
    if analysis.sheet:
        tables = _of_advice(analysis, analysis.sheet) | tables
    if analysis.spread:
        tables["percentiles"] = {name: projection[name] for name in ("option", "year")} | columns(**analysis.spread)
    return tables


def _of_advice(analysis: Analysis, sheet: Sheet) -> dict[str, Table]:
    reasons = [analysis.unmet.get(option) for option in range(len(sheet.scenarios))]
    scenarios = columns(
        basis=np.array([scenario.basis for scenario in sheet.scenarios], dtype=object),
        **sheet.columns,
        **({"risk": analysis.spread["next_risk"][:, 1]} if analysis.spread else {}),
        note=np.array([one and f"cannot be reached: {one.reason}" for one in reasons], dtype=object),
    )
    tables = {"scenarios": scenarios, "assumptions": _assumptions(analysis, sheet)}
    return tables | ({"history": columns(**sheet.past)} if sheet.past else {})


def _assumptions(analysis: Analysis, sheet: Sheet) -> Table:
    """Under the first scenario, which is the advice if there is any."""
    inputs = analysis.inputs
    stock = inputs.stock
    outcome = {name: values[0] for name, values in analysis.outcome.items()}
    stated, target = sheet.stated.intermediate
    if stated == "status quo" and sheet.status_quo_years:
        stated = f"status quo: the mean of {span(sheet.status_quo_years)}"
    follows = "from the forecast"
    usual = "from the curve" if inputs.joined else "the stock's usual number"
    if inputs.years_of_mean:
        usual = f"geometric mean of {span(inputs.years_of_mean)}"
    first = usual if stock.assumed_ages else "as the assessment estimated, or as given"
    later = "given" if inputs.stated_recruits else usual
    spawning = f"{follows}, under the first scenario" if stock.in_year(1).f_before_spawning.any() else follows
    rows = [
        ("f", 0, outcome["f"][0], stated if target.kind == "f" else "the F that takes the catch"),
        ("spawning_biomass", 0, outcome["spawning_biomass"][0], follows),
        ("spawning_biomass", 1, outcome["spawning_biomass"][1], spawning),
        ("recruits", 0, outcome["recruits"][0], first),
        ("recruits", 1, outcome["recruits"][1], later),
        ("catch", 0, outcome["catch"][0], stated if target.kind == "catch" else follows),
    ]
    if np.nan_to_num(sheet.columns["discards"]).any():
        rows.append(("landings", 0, outcome["yield"][0], follows))
        rows.append(("discards", 0, outcome["catch"][0] - outcome["yield"][0], follows))
    return from_rows(
        [
            {"name": name, "year": stock.year + ahead, "value": float(value), "basis": basis}
            for name, ahead, value, basis in rows
        ]
    )
