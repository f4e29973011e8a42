"""The environmental terms of a curve as `recruit` prints them, in square brackets, tied to an input's series."""

import re

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.models.fitting.expression import Expression
from fishsim.models.population.recruitment import PRORATED
from fishsim.models.quota.inputs import Environment
from fishsim.readers.tables.labels import plain_name


def tie_terms(text: str, place: Place, environment: Environment, notes: Notes | None) -> dict[str, Expression]:
    """What each bracketed name in the formula stands for: the series of that name, or unnamed series in order."""
    terms = list(dict.fromkeys(term.lower() for term in re.findall(r"\[([^\[\]]+)\]", text)))
    series = environment.by_variable()
    named = {plain_name(one.name): variable for variable, one in series.items() if one.name}
    tied = {term: named[plain_name(term)] for term in terms if plain_name(term) in named}
    if loose := [term for term in terms if term not in tied]:
        in_order = _in_order(loose, [variable for variable, one in series.items() if not one.name])
        if in_order is None or notes is None:
            raise InputError(place, _no_series(loose, environment))
        if len(series) > 1:
            pairs = listing(f"[{term}] as {variable}" for term, variable in in_order.items())
            advice = "if that is wrong, type the right one of those names in place of each term"
            notes.warn(place, f"the input's series have no names, so they are taken in order: {pairs}; {advice}")
        tied |= in_order
    return {f"[{term.upper()}]": Expression(variable) for term, variable in tied.items()}


def _in_order(terms: list[str], variables: list[str]) -> dict[str, str] | None:
    """None unless the terms match the series in number and, where there are both kinds, in kind."""
    if len(terms) != len(variables):
        return None
    prorated = [variable for variable in variables if variable in PRORATED]
    prorated_terms = [term for term in terms if term.endswith("_prorated")]
    if len(prorated) == len(variables):
        return dict(zip(terms, variables, strict=True))
    if len(prorated_terms) != len(prorated):
        return None
    annual = [variable for variable in variables if variable not in prorated]
    annual_terms = [term for term in terms if term not in prorated_terms]
    return dict(zip(annual_terms + prorated_terms, annual + prorated, strict=True))


def _no_series(terms: list[str], environment: Environment) -> str:
    missing = f"the curve reads {listing(f'[{term}]' for term in terms)}"
    if series := environment.by_variable():
        choices = listing(f"[{one.name}]" if one.name else variable for variable, one in series.items())
        return f"{missing}, but the input's series are {choices}; type one of those, or a number, in place of each term"
    return (
        f"{missing}, but no series is known here. Give the curve that recruit prints for the mean environment, "
        "or the file that its --save writes, or type a number in place of each term (on a card, PROA, PROB or ENV(1))"
    )
