"""A BMDP3R fit, saved as a recruitment curve."""

import re
from collections.abc import Sized
from typing import Any

from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting import bmdp_functions as functions
from fishsim.models.fitting.curve_fitting import scatter_of
from fishsim.models.fitting.expression import Expression
from fishsim.models.population.environment import undated_term
from fishsim.models.population.recruitment import SPAWNERS, annual_variable
from fishsim.programs.bmdp3r.analysis import Analysis
from fishsim.writers.saved import saved_curve


def check_saving(problems: Sized) -> None:
    if len(problems) > 1:
        problem = f"the input has {len(problems)} problems; choose the one to save with --problem"
        raise InputError(Place("option --save"), problem)


def fit_as_curve(analysis: Analysis, notes: Notes) -> dict[str, Any]:
    """The fit as a recruitment curve, with X(1) for the spawners."""
    place, solved = Place("option --save"), analysis.problems
    check_saving(solved)
    regression, fit = solved[0].regression, solved[0].fit
    settings, xs = regression.settings, regression.settings["independent"]
    function = functions.FUNCTIONS.get(settings["function"])
    names = [f"p{number}" for number in range(1, len(fit.estimates) + 1)]
    symbols = {functions.parameter(n): Expression(name) for n, name in enumerate(names, 1)}
    symbols[functions.independent(1)] = Expression(SPAWNERS)
    formula, environment = regression.problem.formula, {}
    if function:
        formula = functions.density_formula(function)
        terms = [re.sub(r"\W+", "_", name).strip("_").lower() for name in xs[1:]]
        names[function.density_parameters :] = [
            f"{term}_term" if term in (*names, "proa", "prob") else term for term in terms
        ]
        environment = dict(zip(names[function.density_parameters :], function.series, strict=True))
        if function.is_per_spawner:
            formula = Expression(SPAWNERS) * formula
            notes.warn(place, f"{settings['dependent']} is taken to be recruits per spawner")
    else:
        for number, name in enumerate(xs[1:], 2):
            variable = name.upper() if name.upper() in ("PROA", "PROB") else annual_variable(number - 1)
            symbols[functions.independent(number)] = Expression(variable)
            notes.note(place, f"the saved curve reads {name} from {variable}")
    made = {line.partition(" = ")[0] for line in settings["transform"]}
    for name in made & {*xs[:1], *([] if function and function.is_per_spawner else [settings["dependent"]])}:
        notes.warn(place, f"{name} comes from a transformation, which the saved curve does not undo")
    formula = formula.substitute(symbols)
    used = {
        name: value
        for name, value in zip(names, fit.estimates.tolist(), strict=True)
        if name in {*formula.variables(), *environment}
    }
    scatter = scatter_of(regression.problem.observed, fit.predicted, fit.freedom, regression.cases)
    fitted = {term: regression.variables[name] for term, name in zip(environment, xs[1:], strict=False)}
    means = {term: float(values.mean()) for term, values in fitted.items()}
    return saved_curve(
        {"formula": f"REC={formula.text()}", "mean_environment": means or None},
        used,
        environment,
        scatter,
        settings["title"],
        terms=[undated_term(term, values) for term, values in fitted.items()],
    )
