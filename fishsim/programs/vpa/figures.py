"""The figures of `vpa`."""

import numpy as np

from fishsim.figures import Bubbles, Chart, Panel, Series, Sheet
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.pages import mean_ages
from fishsim.tables import Table, filled, rows_where


def vpa_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs = analysis.inputs
    data, summary = inputs.data, tables["summary"]
    years, units = summary["year"], inputs.units
    biomass = [
        Series(years, summary[name], name.replace("_", " ").capitalize())
        for name in filled(summary)
        if name in ("total_biomass", "spawning_biomass")
    ]
    if spread := tables.get("uncertainty"):
        low, high = (np.maximum(spread["spawning_biomass"] + sign * spread["sd"], 0) for sign in (-1, 1))
        biomass.append(Series(years, low, "One standard deviation", "band", high, colour=0))
    f_label = f"Mean F, {mean_ages(inputs)}"
    panels: list[Panel] = [
        Chart("Biomass", "Year", f"Biomass ({units})" if units else "Biomass", biomass, name="biomass")
        if biomass
        else Chart("Abundance", "Year", "Number", [Series(years, summary["total_number"])], name="abundance"),
        Chart("Fishing mortality", "Year", f_label, [Series(years, summary["mean_f"])], name="fishing_mortality"),
        Chart(
            "Recruitment",
            "Year class",
            f"Number at age {summary['recruit_age'][0]}",
            [Series(years, summary["recruits"], style="bars")],
            name="recruitment",
        ),
        Bubbles("Catch at age, in numbers", "Year", "Age", years, np.array(data.ages), data.catch.T, name="catch"),
    ]
    shown, label = (
        ("spawning_biomass", "Spawning biomass") if "spawning_biomass" in filled(summary) else ("mean_f", f_label)
    )
    for name, key, title, legend in (
        ("sensitivity", "terminal_f", "Sensitivity to terminal F", "F = {:g}"),
        ("retrospective", "peel", "Retrospective", "Less {} year(s)"),
    ):
        if name in tables:
            trials = {
                value: rows_where(tables[name], **{key: value}) for value in dict.fromkeys(tables[name][key].tolist())
            }
            panels.append(
                Chart(
                    title,
                    "Year",
                    label,
                    [Series(rows["year"], rows[shown], legend.format(value)) for value, rows in trials.items()],
                    name=name,
                )
            )
    return [Sheet(inputs.title, panels)]
