"""The `bmdp3r` program: reads the problems, and fits each."""

from collections.abc import Mapping

from fishsim.errors import Notes
from fishsim.models.fitting.least_squares import fit_least_squares
from fishsim.programs import Option, Program
from fishsim.programs.bmdp3r.deck import bmdp_cards, read_bmdp_cards
from fishsim.programs.bmdp3r.figures import problem_sheet
from fishsim.programs.bmdp3r.pages import problem_page
from fishsim.programs.bmdp3r.problem import Regression
from fishsim.programs.bmdp3r.saved import fit_as_curve
from fishsim.programs.bmdp3r.tables import Solved, problem_tables
from fishsim.programs.bmdp3r.yaml_form import bmdp_yaml, read_bmdp_yaml
from fishsim.programs.fit_reports import warn_of_parameters
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.yaml_file import read_yaml
from fishsim.results import Result, stacked
from fishsim.writers.printer import page_text


def read(source: Source, options: Mapping[str, Node], notes: Notes) -> dict[int, Regression]:
    overrides = {key: node for key, node in options.items() if key == "function"}
    problems = (
        read_bmdp_yaml(read_yaml(source, notes), overrides)
        if source.is_yaml
        else read_bmdp_cards(source, overrides, notes)
    )
    chosen = options["problem"].whole(Range(1, len(problems))) if "problem" in options else None
    return {number: problem for number, problem in enumerate(problems, 1) if chosen in (None, number)}


def convert(source: Source, options: Mapping[str, Node], to_yaml: bool, notes: Notes) -> str:
    problems = list(read(source, options, notes).values())
    return bmdp_yaml(problems, source.place) if to_yaml else bmdp_cards(problems)


def run(problems: dict[int, Regression], notes: Notes) -> Result:
    solved, failures = [], []
    for number, regression in problems.items():
        fit = fit_least_squares(regression.problem, regression.start, regression.controls)
        if fit.iterations[-1].method == "scipy" and not fit.failure:
            notes.warn(None, f"problem {number}: Gauss-Newton stalled, and SciPy finished the fit")
        warn_of_parameters(f"problem {number}", regression.parameter_names, fit, notes)
        failures += (
            [f"problem {number} has not converged: {fit.failure}; try other initial values"] if fit.failure else []
        )
        solved.append(Solved(regression, fit, problem_tables(number, regression, fit)))
    return Result(
        "bmdp3r",
        {name: stacked(one.tables[name] for one in solved) for name in solved[0].tables},
        pages=lambda: page_text(line for one in solved for line in problem_page(one)),
        figures=lambda: list(map(problem_sheet, solved)),
        saved=lambda: fit_as_curve(solved, notes),
        failure="\n".join(failures) or None,
    )


PROGRAM = Program(
    read,
    run,
    "samples/bmdp3r_ricker.dat",
    (
        Option("function", "FORMULA", "A function's number, or a formula such as 'F=P(1)*(1-EXP(-P(2)*X(1)))'."),
        Option("problem", "N", "Solve only this problem of the deck."),
    ),
    saves="the fitted curve",
    convert=convert,
)
