"""The figures of `vpa`."""

from fishsim.figures import Chart, Series, Sheet, biomass_units, plain_title
from fishsim.programs.common.assessments.figures import diagnostic_panels, residual_panels
from fishsim.programs.common.assessments.stock_figures import mean_f_label, retrospective_panels, stock_panels
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.tuning_inputs import Tuning
from fishsim.programs.vpa.untuned_inputs import Untuned
from fishsim.tables import Table, groups


def figure_names(inputs: VpaInput) -> list[str]:
    names = ["biomass", "abundance", "fishing_mortality", "recruitment", "catch"]
    estimator = inputs.estimator
    if isinstance(estimator, Untuned) and estimator.sensitivity:
        names.append("sensitivity")
    if inputs.peels:
        names.append("retrospective")
    if isinstance(estimator, Tuning):
        for _ in {series.survey for series in estimator.surveys}:
            names += ["residuals", "survey_fit"]
        names += ["catchability", "sources", "errors", "consistency"]
        if estimator.leaves_one_out:
            names.append("leave_one_out")
    return names


def vpa_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs = analysis.inputs
    units = biomass_units(inputs.units)
    f_label = mean_f_label(analysis.history)
    provisional = "Rests on one value or none" if analysis.tuned else "Depends on the terminal F"
    panels = stock_panels(analysis.history, tables, units, provisional)
    shown, label = ("spawning_biomass", f"Spawning biomass ({units})") if analysis.has_biomass else ("mean_f", f_label)
    if runs := groups(tables.get("sensitivity", {}), "terminal_f"):
        series = [Series(rows["year"], rows[shown], f"Terminal F {f:g}") for f, rows in runs.items()]
        panels.append(Chart("Sensitivity to the terminal F", "Year", label, series, name="sensitivity"))
    panels += retrospective_panels(tables, shown, label)

    sheets = [Sheet(inputs.title, panels)]
    if diagnostics := [*residual_panels(tables.get("residuals", {})), *diagnostic_panels(tables, units)]:
        subject = plain_title(inputs.title)
        sheets.append(Sheet(f"{subject}: the fit to the surveys" if subject else "The fit to the surveys", diagnostics))
    return sheets
