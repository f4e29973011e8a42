"""The figures of `mse`: yield and risk against F, trade-offs, fan charts and the Kobe plot."""

import numpy as np

from fishsim.figures import Chart, Panel, Series, Sheet, biomass_units
from fishsim.programs.common.environment.figures import MOST_SCENARIOS, series_charts, series_figure_names
from fishsim.programs.common.stock_words import f_label
from fishsim.programs.mse.analysis import Analysis
from fishsim.programs.mse.answer import rule_words
from fishsim.programs.mse.inputs import MseInput
from fishsim.programs.mse.tables import tables_of_scenario
from fishsim.tables import Table, rows_where

_MARKED = {"fmsy": "Fmsy", "fp05": "Fp05", "flim": "Flim"}
_RISKS = {
    "prob1": "P(SSB < Blim), mean of the years",
    "prob2": "P(SSB < Blim) at least once",
    "prob3": "P(SSB < Blim) in the worst year",
}
_MOST_FAMILIES = 7


def figure_names(inputs: MseInput) -> list[str]:
    names = []
    if any(len(rows) > 2 for rows in inputs.sweeps):
        names += ["yield", "risk", "spawning_biomass"]
        if inputs.history:
            names.append("kobe")
    if len(inputs.rules) > 1:
        names += ["trade_off", "stability"]
    names += ["fan_ssb", "fan_landings", "fan_f", "fan_recruits"]
    if not inputs.job.model.starts_steady:
        names += series_figure_names(inputs.outlook)
    if len(inputs.by_scenario()) > 1:
        names += ["scenario_trade_off", "scenario_ssb", "scenario_landings", "scenario_risk"]
    return [*names, "assessment"] if inputs.feedback else names


def mse_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    stock = analysis.inputs.job.model.stock
    if analysis.scenarios:
        tables = tables_of_scenario(analysis)
    under = f', under "{analysis.scenario}"' if analysis.scenarios else ""
    rules = tables["rules"]
    units = biomass_units(stock.units)
    overall = Sheet(
        stock.title + under,
        [*_against_f(analysis, rules, units), *_trade_offs(analysis, rules, units), *_kobe(analysis)],
    )
    featured = Sheet(
        f"Rule {analysis.featured + 1}: {rule_words(analysis.rules)[analysis.featured]}{under}",
        [*_fans(analysis, units), *_assessment(analysis, tables)],
    )
    sheets = [overall, featured] if analysis.points else [featured, overall]
    model = analysis.inputs.job.model
    series = [] if model.starts_steady else series_charts(analysis.inputs.outlook, model.years)
    if len(analysis.scenarios) > 1:
        sheets.insert(0, Sheet(f"{stock.title}: the scenarios", [*series, *_across_scenarios(analysis, units)]))
    else:
        sheets.append(Sheet("The environment", series))
    return [sheet for sheet in sheets if sheet.panels]


def _across_scenarios(analysis: Analysis, units: str) -> list[Panel]:
    shown = list(analysis.scenarios.items())[:MOST_SCENARIOS]
    rule = analysis.featured
    measure = analysis.inputs.safety_measure
    points = [
        Series(one.statistics[measure], one.statistics["landings_p50"], name, "points", colour=colour)
        for colour, (name, one) in enumerate(shown)
    ]
    risks, landings = ([one.statistics[column][rule] for _, one in shown] for column in (measure, "landings_p50"))
    points.append(Series(risks, landings, f"Rule {rule + 1}", "best"))
    title, label = "Each rule's landings against its risk", f"Median landings ({units})"
    panels: list[Panel] = [
        Chart(title, _RISKS[measure], label, points, name="scenario_trade_off", stretches_low_x=True)
    ]
    job = analysis.inputs.job
    for name, column, title, label, guides in (
        ("ssb", "ssb_p50", "median SSB, with Blim dotted", f"Spawning biomass ({units})", [job.blim]),
        ("landings", "landings_p50", "median landings", f"Landings ({units})", []),
        ("risk", "risk", "risk, with 5% dotted", "P(SSB < Blim)", [0.05]),
    ):
        if job.periods:
            lines = [
                Series(one.years, one.statistics[f"yearly_{column}"][rule], scenario, colour=colour)
                for colour, (scenario, one) in enumerate(shown)
            ]
            panels.append(
                Chart(f"Rule {rule + 1}: {title}", "Year", label, lines, True, guides, name=f"scenario_{name}")
            )
    return panels


def _families(analysis: Analysis) -> list[str]:
    """For each rule, a name that it shares with those that differ from it in their level alone."""
    return [words[0].upper() + words[1:] for words in rule_words(analysis.rules, with_level=False)]


def _against_f(analysis: Analysis, rules: Table, units: str) -> list[Panel]:
    f = np.array([rule.level[0] for rule in analysis.rules])
    sweeps = [rows[f[rows].argsort()] for rows in analysis.sweeps if len(rows) > 2]
    if not sweeps:
        return []
    job = analysis.inputs.job
    points = {row["name"]: row.get("f", np.nan) for sweep in analysis.points[:1] for row in sweep.rows}
    marks = [(points[name], label) for name, label in _MARKED.items() if points.get(name, np.nan) >= 0]
    shown = sweeps[:_MOST_FAMILIES]
    part = f" (the first {len(shown)} of {len(sweeps)} sweeps)" if len(sweeps) > len(shown) else ""
    families = _families(analysis)
    x_label = f"Target {f_label(job.model.stock).replace('Mean', 'mean')}"

    def chart(name: str, title: str, y_label: str, column: str, guides: list[float]) -> Chart:
        series = [Series(f[rows], rules[column][rows], families[rows[0]], colour=n) for n, rows in enumerate(shown)]
        top = None
        if column.endswith("p50"):
            first = shown[0]
            low = rules[column.replace("p50", "p5")][first]
            high = rules[column.replace("p50", "p95")][first]
            series.append(Series(f[first], low, "5th to 95th percentile", "band", high, 0))
            top = 3.5 * rules[column][first].max()
        return Chart(title + part, x_label, y_label, series, True, guides, name=name, marks=marks, y_most=top)

    return [
        chart("yield", "Median landings", f"Landings ({units})", "landings_p50", []),
        chart("risk", "Risk, with 5% dotted", _RISKS["prob1"], "prob1", [0.05]),
        chart(
            "spawning_biomass",
            "Median spawning biomass, with Blim dotted",
            f"Spawning biomass ({units})",
            "ssb_p50",
            [job.blim],
        ),
    ]


def _trade_offs(analysis: Analysis, rules: Table, units: str) -> list[Panel]:
    if len(analysis.rules) < 2:
        return []
    names = np.array(_families(analysis))
    families = {name: np.flatnonzero(names == name) for name in dict.fromkeys(names.tolist())}
    aims = analysis.inputs.aims
    best = analysis.best
    objective = aims.objective if aims else "landings_p50"
    label = f"{'Mean' if objective == 'landings_mean' else 'Median'} landings ({units})"

    def chart(name: str, title: str, column: str, x_label: str) -> Chart:
        x, y = rules[column], rules[objective]
        if len(families) <= _MOST_FAMILIES:
            series = [Series(x[rows], y[rows], family, "joined") for family, rows in families.items()]
        else:
            series = [Series(x, y, "Rules", "points")]
        if best is not None:
            series.append(Series(x[[best]], y[[best]], "Recommended", "best"))
        return Chart(title, x_label, label, series, name=name, stretches_low_x=name == "trade_off")

    measure = analysis.inputs.risk_measure
    risk = chart("trade_off", "Landings against risk", measure, _RISKS[measure])
    allowed = [(aims.limits[aims.risk], "Risk allowed")] if aims else []
    return [
        risk._replace(marks=allowed),
        chart(
            "stability",
            "Landings against their change",
            "catch_change",
            "Yearly change in catch, as a share of its mean",
        ),
    ]


def _kobe(analysis: Analysis) -> list[Panel]:
    history = analysis.inputs.history
    msy = analysis.points[0].by_name["fmsy"] if analysis.points else None
    if not (history and msy and msy["f"] > 0 and msy["ssb"] > 0):
        return []
    x = history.spawning_biomass() / msy["ssb"]
    y = history.mean_f() / msy["f"]
    series = [
        Series(x, y, "", "joined", colour=6),
        Series(x[:1], y[:1], str(history.years[0]), "points", colour=0),
        Series(x[-1:], y[-1:], str(history.years[-1]), "best"),
    ]
    return [
        Chart(
            "The stock's history (Kobe plot)",
            "Spawning biomass over its median at Fmsy",
            "F over Fmsy",
            series,
            name="kobe",
            has_quadrants=True,
        )
    ]


def _fans(analysis: Analysis, units: str) -> list[Panel]:
    job = analysis.inputs.job
    years = analysis.years
    fan = analysis.fan()
    when = "Years from the start" if job.model.starts_steady else "Year"
    panels: list[Panel] = []
    for name, title, label, guides in (
        ("ssb", "Spawning biomass, with Blim dotted", f"Spawning biomass ({units})", [job.blim]),
        ("landings", "Landings", f"Landings ({units})", []),
        ("f", "Realised F", f_label(job.model.stock), []),
        ("recruits", "Recruits", f"Number at age {job.model.stock.ages[0]}, in the stock's units", []),
    ):
        low, median, high = fan.percentiles[name]
        series = [
            Series(years, low, "5th to 95th percentile", "band", high, 0),
            Series(years, median, "Median", colour=0),
        ]
        series += [
            Series(years, one, "Single replicates" if n == 0 else "", "thin", colour=6)
            for n, one in enumerate(fan.examples[name])
        ]
        panels.append(Chart(title, when, label, series, guides=guides, name=f"fan_{name}"))
    return panels


def _assessment(analysis: Analysis, tables: dict[str, Table]) -> list[Panel]:
    if not (rows := rows_where(tables.get("assessment", {}), rule=analysis.featured + 1)):
        return []
    series = []
    for colour, (name, label) in enumerate((("ssb", "Spawning biomass"), ("f", "Mean F"))):
        series.append(Series(rows["year"], rows[f"{name}_error_p5"], "", "band", rows[f"{name}_error_p95"], colour))
        series.append(Series(rows["year"], rows[f"{name}_bias"], label, colour=colour))
    title = "Error of the assessment: median, and 5th to 95th percentile"
    return [Chart(title, "The assessment's last year", "Estimate / truth - 1", series, False, [0], name="assessment")]
