"""The printout of `mse`."""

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
    """The columns that tell the rules apart."""
    levels = [rule.level_name for rule in analysis.rules]
    varied = [setting.name for setting in RULE_SETTINGS if len(set(map(str, rules[setting.name]))) > 1]
    return list(dict.fromkeys(["rule", *levels, *varied]))


def mse_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    rules = tables["rules"]
    featured = analysis.featured + 1
    keys = _telling(analysis, rules)
    lines: list[str] = []

    def add(title: str, table: Table, names: tuple[str, ...] = ()) -> None:
        shown = {name: table[name] for name in names or table if name in table}
        lines.extend(table_lines(title, filled(shown), _FORMATS))

    points = tables.get("reference_points", {})
    add("Reference points, with the medians and the risk at each", points, ("name", "f", "f_se", *points))
    add("Fmsy under each curve alone", tables.get("fmsy_by_curve", {}))
    retried = tables.get("recommendation", {})
    add("The best rules within the risk, tried again on fresh replicates", retried, (*keys, *_RETRIED))
    add("Rebuilding", tables.get("rebuilding", {}))
    add("Rules", rules, (*keys, *_SHOWN, "ssb_bias", "f_bias", "failed_fits"))
    if "periods" in tables:
        for period in ("short_term", "long_term"):
            rows = rows_where(tables["periods"], period=period)
            title = f"{period.replace('_', ' ')}, {rows['first_year'][0]}-{rows['last_year'][0]}"
            add(title, rows | {key: rules[key] for key in keys}, (*keys, *_SHOWN))
    add(f"Rule {featured} by year", rows_where(tables.get("yearly", {}), rule=featured), _YEARLY)
    assessments = rows_where(tables.get("assessment", {}), rule=featured)
    add(f"The assessments under rule {featured}, by their last year", assessments)
    add("Curves: the weight of each, and its fit to all the pairs", tables.get("curves", {}))
    return page_text(lines)
