"""The figures of `bmdp3r`, with a sheet for each problem."""

from fishsim.figures import Chart, Series, Sheet, plain_words
from fishsim.programs.bmdp3r.analysis import Analysis, Solved
from fishsim.programs.bmdp3r.problem import Regression
from fishsim.tables import Table


def figure_names(problems: dict[int, Regression]) -> list[str]:
    return ["fit", "cases", "residuals"] * len(problems)


def bmdp3r_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    return list(map(_problem_sheet, analysis.problems))


def _problem_sheet(solved: Solved) -> Sheet:
    regression, predicted = solved.regression, solved.fit.predicted
    observed, dependent = regression.problem.observed, regression.settings["dependent"]
    panels, label = [], f"{plain_words(dependent)} (the data's units)"
    for name in regression.settings["independent"][:1]:
        x = regression.variables[name]
        fitted = Series(*solved.curve, "Fitted") if solved.curve else Series(x, predicted, "Predicted", "points")
        panels.append(
            Chart(
                "Data and fit",
                f"{plain_words(name)} (the data's units)",
                label,
                [Series(x, observed, "Observed", "points"), fitted],
                name="fit",
            )
        )
    by_case = [
        Series(regression.cases, observed, "Observed", "joined"),
        Series(regression.cases, predicted, "Predicted", "dashed"),
    ]
    panels.append(Chart("Observed and predicted", "Case", label, by_case, name="cases"))
    residuals = [Series(predicted, solved.residuals, style="points")]
    panels.append(
        Chart(
            "Residuals",
            f"{label}, predicted",
            "Observed less predicted (the data's units)",
            residuals,
            guides=[0],
            name="residuals",
        )
    )
    return Sheet(regression.settings["title"] or f"Problem {solved.number}", panels)
