"""The words and tables of an advice sheet."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Exhibit, amount, span
from fishsim.programs.project.analysis import Analysis, Sheet
from fishsim.programs.project.settings import POINT_WORDS, POINTS_OF_F
from fishsim.tables import Table, rows_of

_PRECAUTIONARY_RISK = 0.05


def advice_findings(analysis: Analysis, sheet: Sheet) -> Iterator[str]:
    stock = analysis.inputs.stock
    year = stock.year + 1
    if sheet.advised is None:
        yield f"there is no advice for {year}, since no Fmsy is given; the table has the other scenarios"
        return
    row = {name: float(values[0]) for name, values in sheet.columns.items()}
    if sheet.advised.step == "closure":
        yield f"on the MSY approach, there should be no catch in {year}"
    else:
        yield f"on the MSY approach, the catch in {year} should be no more than {amount(row['catch'], stock.units)}"
    yield _basis(analysis, sheet, row["f"])
    changes = [
        f"{row[key]:+z.0f}% on the last {what}"
        for key, what in (("tac_change", "TAC"), ("advice_change", "advice"))
        if not np.isnan(row[key])
    ]
    if row["discards"] > 0.005 * row["catch"]:
        yield f"if discarding goes on as it has, {amount(row['landings'], stock.units)} of the catch is landed"
    if changes:
        subject = "the catch is" if sheet.stated.tac_of == "catch" else "the landings are"
        yield f"{subject} a change of {', and of '.join(changes)}"
    leaves = f"the advice leaves an SSB of {amount(row['spawning_biomass'])} in {year + 1}"
    if not np.isnan(row["ssb_change"]):
        leaves += f" ({row['ssb_change']:+z.0f}%)"
    risk = analysis.spread["next_risk"][0, 1] if analysis.spread else np.nan
    if not np.isnan(risk):
        leaves += f", and the probability that this is under {_limit_words(analysis, sheet)} is {_percent(risk)}"
        if risk > _PRECAUTIONARY_RISK and _limit_words(analysis, sheet) == "Blim":
            leaves += ", which is above the 5% that counts as precautionary"
    yield leaves


def _limit_words(analysis: Analysis, sheet: Sheet) -> str:
    limit = analysis.inputs.limit
    return "Blim" if limit == sheet.stated.points.get("blim") else amount(limit)


def _percent(share: float) -> str:
    if share < 0.005:
        return "<1%"
    return ">99%" if share > 0.995 else f"{share:.0%}"


def _basis(analysis: Analysis, sheet: Sheet, f: float) -> str:
    assert sheet.advised is not None
    points = sheet.stated.points
    year = analysis.inputs.stock.year + 1
    ssb = f"the SSB of {year}, {amount(analysis.outcome['spawning_biomass'][0, 1])},"
    match sheet.advised.step:
        case "closure":
            return f"even with none, the SSB of {year + 1} is under Blim ({amount(points['blim'])})"
        case "blim":
            return f"that is an F of {f:.3g}, which is the most that leaves an SSB of Blim ({amount(points['blim'])})"
        case "btrigger":
            reason = f"{ssb} is under MSY Btrigger ({amount(points['btrigger'])})"
            return f"that is an F of {f:.3g}, reduced from the Fmsy of {points['fmsy']:.3g} since {reason}"
    above = f", since {ssb} is not under MSY Btrigger ({amount(points['btrigger'])})" if "btrigger" in points else ""
    return f"that is the Fmsy of {f:.3g}{above}"


def advice_exhibits(analysis: Analysis, sheet: Sheet, tables: dict[str, Table]) -> list[Exhibit]:
    exhibits = [_assumptions(analysis, tables["assumptions"]), _scenarios(analysis, sheet, tables["scenarios"])]
    if points := sheet.stated.points:
        cells = {
            POINT_WORDS[name]: [f"{value:.3g}" if name in POINTS_OF_F else amount(value)]
            for name, value in points.items()
        }
        exhibits.append(Exhibit("Reference points", cells))
    return exhibits


def _assumptions(analysis: Analysis, table: Table) -> Exhibit:
    stock = analysis.inputs.stock
    words = {
        "f": f"F at ages {span(stock.mean_f_ages)}" if stock.mean_f_ages else "F",
        "spawning_biomass": "SSB",
        "recruits": f"Recruits at age {stock.ages[0]}",
    }
    rows = list(rows_of(table))
    cells = {
        "Variable": [f"{words.get(row['name'], row['name'].capitalize())} ({row['year']})" for row in rows],
        "Value": [f"{row['value']:.3f}" if row["name"] == "f" else amount(row["value"]) for row in rows],
        "Basis": [row["basis"][0].upper() + row["basis"][1:] for row in rows],
    }
    return Exhibit("Assumptions for the intermediate year and the forecast", cells, ("Variable", "Basis"))


def _scenarios(analysis: Analysis, sheet: Sheet, table: Table) -> Exhibit:
    stock = analysis.inputs.stock
    year = stock.year + 1
    headings = {
        "catch": f"Catch ({year})",
        "landings": "Landings",
        "discards": "Discards",
        "f": f"F ({year})",
        "f_landings": "F of landings",
        "f_discards": "F of discards",
        "spawning_biomass": f"SSB ({year + 1})",
        "ssb_change": "% SSB change",
        "tac_change": "% TAC change",
        "advice_change": "% advice change",
        "risk": f"Risk under {_limit_words(analysis, sheet)}",
    }
    if not np.nan_to_num(table["discards"]).any():
        headings = {
            name: words for name, words in headings.items() if "landings" not in name and "discards" not in name
        }
    marks = {option: f" [{number}]" for number, option in enumerate(sorted(analysis.unmet), 1)}
    cells = {"Basis": [basis + marks.get(option, "") for option, basis in enumerate(table["basis"])]}
    for name in (name for name in headings if name in table and not np.isnan(table[name]).all()):
        cells[headings[name]] = ["-" if np.isnan(value) else _cell(name, value) for value in table[name]]
    footnotes = [f"{mark.strip()} This {table['note'][option]}." for option, mark in marks.items()]
    units = f"Weights are in {stock.units}. " if stock.units else ""
    footnotes.append(f"{units}The change in SSB is from {year} to {year + 1}.")
    return Exhibit(f"Catch scenarios for {year}", cells, ("Basis",), footnotes, sheet.advised is not None)


def _cell(name: str, value: float) -> str:
    if name == "risk":
        return _percent(value)
    if name.endswith("_change"):
        return f"{value:z.0f}" if abs(value) >= 9.95 else f"{value:z.1f}"
    return f"{value:.3f}" if name.startswith("f") else amount(value)
