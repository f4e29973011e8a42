"""What a saved curve keeps of the environment that it was fitted to."""

import math
import re
from collections.abc import Mapping

from fishsim.models.population.environment import UNDATED, LinkTest, Term
from fishsim.readers.fields import PROPORTION, YEAR, Range
from fishsim.readers.settings import Node
from fishsim.readers.tables.monthly_series import MONTHS, read_months

_MONTH = "|".join(MONTHS)
_MONTHS_IN_NAME = re.compile(rf"(.+?)_({_MONTH})(?:_({_MONTH}))?(_prorated)?")


def term_named(name: str) -> Term:
    """A term of which only the name is known. Those that `recruit` names itself tell their series and months."""
    match = _MONTHS_IN_NAME.fullmatch(name)
    if match is None:
        return Term(name, name)
    series, first, last, prorated = match.groups()
    start = MONTHS.index(first)
    count = (MONTHS.index(last or first) - start) % 12 + 1
    months = tuple((start + n) % 12 for n in range(count))
    return Term(name, series, months, (1 / count,) * count if prorated else ())


def read_fitted_terms(node: Node, terms: Mapping[str, Term]) -> tuple[dict[str, Term], LinkTest | None]:
    """`terms` are by variable, and have only their names so far."""
    section = node.section(("years", "test", "terms"))
    years = tuple(item.whole(YEAR) for item in section["years"].items()) if "years" in section else None
    described = section["terms"].section(term.name for term in terms.values())
    fitted = {variable: _term(term.name, described[term.name], years) for variable, term in terms.items()}
    if "test" not in section:
        return fitted, None
    test = section["test"].section(LinkTest._fields)
    return fitted, LinkTest(
        years=test["years"].whole(Range(0)),
        skill=test["skill"].number(Range(most=1)),
        p_value=test["p_value"].number(PROPORTION),
        recent_years=test["recent_years"].whole(Range(0)),
        recent_skill=test["recent_skill"].number(Range(most=1)),
        p_value_with_trend=test.number("p_value_with_trend", math.nan, PROPORTION),
    )


def _term(name: str, node: Node, years: tuple[int, ...] | None) -> Term:
    section = node.section(("series", "months", "weights", "values"))
    months = tuple(read_months(section["months"])) if "months" in section else ()
    weights = tuple(section["weights"].numbers(PROPORTION)) if "weights" in section else ()
    if weights and (len(weights) != len(months or MONTHS) or abs(sum(weights) - 1) > 1e-6):
        section["weights"].fail("expected a weight for each month, and that they add up to 1")
    listed = section["values"]
    rows = listed.by_number(YEAR) if years else dict(enumerate(listed.items(), UNDATED))
    values = {year: tuple(row.numbers()) for year, row in rows.items()}
    for year, row in values.items():
        if len(row) != max(len(weights), 1):
            rows[year].fail(f"expected {max(len(weights), 1)} value(s), but found {len(row)}")
    if missing := sorted(set(years or ()) - values.keys()):
        section["values"].fail(f"there is no value for {missing[0]}, which is among the years fitted")
    return Term(name, section.text("series", name), months, weights, values, years or tuple(values))
