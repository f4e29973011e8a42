"""Which series each of a curve's variables reads."""

import re

from fishsim.errors import listing, suggestion
from fishsim.models.population.environment import Term
from fishsim.models.population.recruitment import Curve
from fishsim.models.quota.inputs import Environment, EnvironmentalSeries
from fishsim.readers.settings import Node
from fishsim.readers.stocks.fitted_terms import term_named
from fishsim.readers.tables.environment_series import EnvironmentFiles
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.monthly_series import MONTHS


def names_for_formula(files: EnvironmentFiles, recruitment: Node | None) -> Environment:
    """The series of the files, and any terms of theirs that a pasted equation has in square brackets."""
    text = recruitment.value if recruitment and isinstance(recruitment.value, str) else ""
    bracketed = [term_named(plain_name(name)) for name in re.findall(r"\[([^\[\]]+)\]", text)]
    names = [*files.runs, *(term.name for term in bracketed if term.series in files.runs)]
    return Environment(tuple(EnvironmentalSeries(name, ()) for name in dict.fromkeys(names)), only_names=True)


def terms_of(curve: Curve, names: Environment, files: EnvironmentFiles, node: Node) -> dict[str, Term]:
    """By variable. `node` is the setting that gives the curve."""
    in_formula = {variable: series.name for variable, series in names.by_variable().items()}
    terms = {}
    for variable in sorted(curve.series):
        if variable in curve.terms:
            terms[variable] = _as_the_files_have_it(curve.terms[variable], variable, files, node)
        elif variable in in_formula:
            name = in_formula[variable]
            terms[variable] = Term(name, name) if name in files.runs else term_named(name)
        else:
            node.fail(f"the curve needs {variable}; give its series with --environment FILE, and name it in the curve")
    for variable, term in terms.items():
        if not (term.series in files.runs or term.values or variable in curve.mean_environment):
            hint = f"in the files, {suggestion(term.series, files.runs)}" if files.runs else "give --environment FILE"
            node.fail(f"the curve needs the series {term.series}; {hint}")
    return terms


def _as_the_files_have_it(term: Term, variable: str, files: EnvironmentFiles, node: Node) -> Term:
    """A yearly column of the term's own name stands in for the months that it was made from."""
    if term.name != term.series and term.name in files.runs and not files.is_monthly(term.name):
        return term._replace(series=term.name)
    if term.series not in files.runs:
        return term
    source = files.source(term.series)
    if term.months and not files.is_monthly(term.series) and term.name != term.series:
        problem = f"the term {term.name} is made from some months of {term.series}, but {source} has one value a year"
        node.fail(f"{problem}; give the months, or head the column {term.name} if it is that term")
    can_be_checked = bool(term.values.keys() & {year for series in files.runs[term.series].values() for year in series})
    if term.months and not files.is_monthly(term.series) and not can_be_checked:
        months = "-".join(dict.fromkeys(MONTHS[month].title() for month in (term.months[0], term.months[-1])))
        doubt = f"the curve reads {term.series} in {months}, and the yearly values of {source} are taken to be of that"
        node.notes.warn(node.place, f"{doubt}; if they are means of the whole year, give the months instead")
    if variable.startswith("PRO") and not term.weights and files.is_monthly(term.series):
        problem = f"this curve does not say which months of {term.series} it reads"
        node.fail(f"{problem}; fit and save it again, or give the term's own value for each year")
    return term


def note_unread(terms: dict[str, Term], files: EnvironmentFiles, watched: set[str], node: Node) -> None:
    """A file that gives the curve nothing is more likely misnamed than spare."""
    unread = sorted(files.runs.keys() - {term.series for term in terms.values()} - watched)
    lacking = sorted({term.series for term in terms.values()} - files.runs.keys())
    if unread and lacking:
        doubt = f"the curve reads {listing(lacking)}, but the series here are {listing(files.runs)}"
        node.notes.warn(node.place, f"{doubt}, and nothing reads {listing(unread)}; name each column after its term")
    elif idle := _idle_files(files, unread):
        doubt = f"nothing in {listing(idle)} is used, since no term or rule reads {listing(unread)}"
        node.notes.warn(node.place, f"{doubt}; name each column after its term, and put scenarios in a scenario column")
    elif unread:
        node.notes.note(node.place, f"these series are not used: {listing(unread)}")


def _idle_files(files: EnvironmentFiles, unread: list[str]) -> list[str]:
    used = {file for name, sources in files.sources.items() if name not in unread for file in sources}
    return sorted({file for name in unread for file in files.sources[name]} - used)
