"""QUOTAE's input as YAML."""

from collections.abc import Sequence
from typing import Any

from fishsim import limits
from fishsim.models.population.maturity import YearlingMaturity
from fishsim.models.population.recruitment import DEFAULT_CURVE, PRORATED
from fishsim.models.quota.inputs import NO_LIMIT, EnvironmentalSeries, QuotaDeck
from fishsim.programs.quotae.checks import QuotaRecords, SeriesFromOutside, check_rule
from fishsim.programs.quotae.deck import AGE, CONTROL, GROWTH_RATIOS, RULE
from fishsim.programs.quotae.from_stock import add_stock, join_to_stock
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE, Range, Record, check_age_order
from fishsim.readers.settings import Node, as_yaml_values, tidy_number
from fishsim.readers.stocks.curve import curve_text
from fishsim.readers.stocks.environment import read_environment, series_nodes
from fishsim.readers.stocks.saved_stock import read_yearling_maturity
from fishsim.writers.saved import yaml_text

_AGE = Range(0, limits.AGE)  # cards cannot hold age 0, or more than six annual series, but YAML can
_WIDER = {"IBT": _AGE, "IET": _AGE, "MAXA": _AGE, "IENV": NOT_NEGATIVE}
RUN_FIELDS = tuple(f._replace(bounds=_WIDER.get(f.code, f.bounds)) for f in (*CONTROL.fields, *RULE.fields))
_DEFAULTS = {
    "first_year": 1,
    "annual_output": 0,
    "density_dependent_maturity": 0,
    "quota_basis": 0,
    "maximum_recruitment": NO_LIMIT,
    "lower_quota_level": 0.0,
    "upper_quota_level": 0.0,
    "sublegal_proportion": 0.0,
    "lower_quota_proportion": 0.0,
    "quota_proportion_step": 0.0,
    "quota_proportion_count": 1,
}


def read_quotae_section(
    top: Settings, series_in_order: bool = True, is_stochastic: bool = False, outside: SeriesFromOutside | None = None
) -> QuotaRecords:
    records = QuotaRecords(top.line("title", None), top.line("units", None))
    stock, defaults = None, dict[str, Any]()
    if top.one_of("ages", "stock") == "ages":
        records.ages = _ages(top["ages"])
    else:
        stock, defaults = add_stock(records, top["stock"].source(), top["stock"].notes)
        top.setdefault("runs", Node([Node({}, top.place, top["stock"].notes)], top.place, top["stock"].notes))
    annual, prorated = series_nodes(top)
    counts = {"annual_series": len(annual), "prorated_series": len(prorated)}
    records.runs = read_runs(top["runs"], list(records.ages), defaults | counts)
    first_year = records.runs[0]["first_year"]
    years = records.runs[0]["years"] if series_in_order else 1
    records.environment = read_environment(top, first_year, years)
    if "yearling_maturity" in top:
        records.yearling_maturity = read_yearling_maturity(top["yearling_maturity"])
        if not any(run["density_dependent_maturity"] for run in records.runs):
            top.note_no_effect("unless a run has density_dependent_maturity", "yearling_maturity")
    records.take_curve(top, is_stochastic, outside)
    if stock:
        join_to_stock(records, stock, top["stock"].place, top["stock"].notes)
    return records


def _ages(node: Node) -> dict[int, Record]:
    ages: dict[int, Record] = {}
    for item in node.items():
        section = item.section(("age", *(field.name for field in AGE.fields)))
        age = section["age"].whole(_AGE)
        if ages and age != max(ages) + 1:
            section["age"].fail(f"expected age {max(ages) + 1} here; list each age once, in order")
        ages[age] = section.record(AGE.fields)
        ages[age].doubt_unusual(GROWTH_RATIOS, node.notes)
    return ages


def read_runs(node: Node, ages: Sequence[int], defaults: dict[str, Any]) -> list[Record]:
    """The runs' settings. A later run takes from the first whatever it leaves out."""
    limits.enforce(node.place, len(node.items()), limits.RUNS, "runs")
    inherited: dict[str, Any] = {**_DEFAULTS, "first_age": ages[0], "last_age": ages[-1], **defaults}
    runs: list[Record] = []
    for item in node.items():
        record = item.section(field.name for field in RUN_FIELDS).record(RUN_FIELDS, inherited)
        check_age_order(record)
        check_rule(record)
        record.doubt_unusual(RUN_FIELDS, node.notes)
        runs.append(record)
        inherited = runs[0]
    return runs


def quotae_yaml(deck: QuotaDeck) -> str:
    first, *later = (as_yaml_values(RUN_FIELDS, run._asdict()) for run in deck.runs)
    changes = [{name: value for name, value in run.items() if value != first[name]} for run in later]
    implied = {
        "annual_series": len(deck.environment.annual),
        "prorated_series": len(deck.environment.prorated),
    }
    first = {name: value for name, value in first.items() if implied.get(name) != value}
    kinds = {"annual": deck.environment.annual, "prorated": deck.environment.prorated}
    environment = {kind: [*map(_series_values, series)] for kind, series in kinds.items() if series}
    maturity = deck.yearling_maturity
    left_open = deck.curve.name == DEFAULT_CURVE and len(deck.environment.prorated) < len(PRORATED)
    content = {
        "title": deck.title,
        "units": deck.units,
        "recruitment": None if left_open else curve_text(deck.curve),
        "yearling_maturity": None if maturity == YearlingMaturity() else maturity._asdict(),
        "ages": [{"age": group.age, **as_yaml_values(AGE.fields, group._asdict())} for group in deck.ages],
        "runs": [first, *changes],
        "environment": environment or None,
    }
    return yaml_text("quotae", content)


def _series_values(series: EnvironmentalSeries) -> dict[str, Any]:
    rows = [tidy_number(row[0]) if len(row) == 1 else list(map(tidy_number, row)) for row in series.rows]
    return ({"name": series.name} if series.name else {}) | {"values": rows}
