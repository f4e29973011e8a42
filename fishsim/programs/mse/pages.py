"""The printout of `mse`."""

from collections import defaultdict
from collections.abc import Sequence

from fishsim.errors import in_runs
from fishsim.models.simulation.rules.own import LIFT_LIMITS
from fishsim.programs.mse.analysis import Analysis
from fishsim.programs.mse.settings import RULE_SETTINGS
from fishsim.tables import Table, filled, rows_where
from fishsim.writers.printer import page_text, table_lines

_SHOWN = (
    "landings_p50",
    "landings_mean",
    "ssb_p5",
    "ssb_p50",
    "realised_f_p50",
    "catch_change",
    "share_closed",
    "prob1",
    "prob3",
)
_YEARLY = (
    "year",
    "landings_p5",
    "landings_p50",
    "landings_p95",
    "ssb_p5",
    "ssb_p50",
    "ssb_p95",
    "realised_f_p50",
    "risk",
    "share_rebuilt",
)
_FORMATS = dict.fromkeys(
    (
        "prob1",
        "prob3",
        "risk",
        "cost",
        "fresh_risk",
        "fresh_risk_se",
        "share_closed",
        "share_rebuilt",
        "catch_change",
        "realised_f_p50",
    ),
    ".3f",
)
_FORMATS |= dict.fromkeys(("a", "b"), ".5g")
_FORMATS |= dict.fromkeys(("f_se", "fmsy_se"), ".4f")
_FORMATS |= {f"{name}_{part}": "+z.3f" for name in ("ssb", "f") for part in ("bias", "error_p5", "error_p95")}
_RETRIED = ("landings_mean", "landings_p50", "risk", "fresh_landings_mean", "fresh_risk", "fresh_risk_se", "confirmed")


def _telling(analysis: Analysis, rules: Table) -> list[str]:
    """The columns that tell the rules apart. A formula is too wide for one, and is listed apart."""
    own = [name for rule in analysis.rules for name in rule.telling_names]
    names = [name for name in (*(setting.name for setting in RULE_SETTINGS), LIFT_LIMITS.name) if name in rules]
    varied = [name for name in names if len(set(map(str, rules[name]))) > 1]
    return [name for name in dict.fromkeys(["rule", *own, *varied]) if name != "formula"]


def _lines(title: str, table: Table, names: Sequence[str] = ()) -> list[str]:
    shown = {name: table[name] for name in names or table if name in table}
    return table_lines(title, filled(shown), _FORMATS)


def _formulas(analysis: Analysis) -> list[str]:
    numbers = defaultdict(list)
    for number, rule in enumerate(analysis.rules, 1):
        if rule.text:
            numbers[rule.text].append(number)
    lines = [f"Rule{'s' if len(own) > 1 else ''} {in_runs(own)}: {text}" for text, own in numbers.items()]
    return ["", "", "YOUR OWN RULES", "", *lines] if lines else []


def mse_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    keys = _telling(analysis, tables["rules"])
    lines = _formulas(analysis)
    lines += _lines(f"Rule {analysis.featured + 1} under each scenario", tables.get("scenarios", {}))
    lines += _lines("Steady states at the mean climate of each period", tables.get("steady_states", {}))
    retried = tables.get("recommendation", {})
    lines += _lines("The best rules within the risk, tried again on fresh replicates", retried, (*keys, *_RETRIED))
    for name in analysis.scenarios:
        own = {key: rows_where(table, scenario=name) for key, table in tables.items() if "scenario" in table}
        lines += ["", "", f"UNDER THE SCENARIO: {name}", *_of_one_scenario(own, keys, analysis.featured + 1)]
    if not analysis.scenarios:
        lines += _of_one_scenario(tables, keys, analysis.featured + 1)
    lines += _lines("Curves: the weight of each, and its fit to all the pairs", tables.get("curves", {}))
    return page_text(lines)


def _of_one_scenario(tables: dict[str, Table], keys: list[str], featured: int) -> list[str]:
    rules = tables["rules"]
    points = tables.get("reference_points", {})
    lines = _lines("Reference points, with the medians and the risk at each", points, ("name", "f", "f_se", *points))
    lines += _lines("Fmsy under each curve alone", tables.get("fmsy_by_curve", {}))
    lines += _lines("Rebuilding", tables.get("rebuilding", {}))
    lines += _lines("Rules", rules, (*keys, *_SHOWN, "ssb_bias", "f_bias", "failed_fits"))
    if "periods" in tables:
        for period in ("short_term", "long_term"):
            rows = rows_where(tables["periods"], period=period)
            title = f"{period.replace('_', ' ')}, {rows['first_year'][0]}-{rows['last_year'][0]}"
            lines += _lines(title, rows | {key: rules[key] for key in keys}, (*keys, *_SHOWN))
    lines += _lines(f"Rule {featured} by year", rows_where(tables.get("yearly", {}), rule=featured), _YEARLY)
    assessments = rows_where(tables.get("assessment", {}), rule=featured)
    return lines + _lines(f"The assessments under rule {featured}, by their last year", assessments)
