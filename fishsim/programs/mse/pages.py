"""The printout of `mse`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, span, units_words
from fishsim.models.simulation.harvest_rules import FLEET, Rules
from fishsim.programs.common.rule_choice import performance_words
from fishsim.programs.common.stock_words import stock_assumptions
from fishsim.programs.mse.analysis import Analysis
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
_FORMATS |= {f"{name}_{part}": "+z.3f" for name in ("ssb", "f") for part in ("bias", "error_p5", "error_p95")}
_MOST_SWEEPS_IN_WORDS = 3


def rule_words(rules: Rules, row: int, with_level: bool = True) -> str:
    """Without its level, a rule stands for all that differ from it in that alone."""
    rule = Rules._make(column[row] for column in rules)
    kind, lower, upper = rules.kinds[row], rule.lower_quota_level, rule.upper_quota_level
    if kind == "f":
        parts = [f"F = {rule.f:.4g}" if with_level else "F" if rule.btrigger else "constant F"]
        parts += [f"reduced below {amount(float(rule.btrigger))}"] * bool(rule.btrigger)
        parts += [f"closed below {amount(float(rule.closed_below))}"] * bool(rule.closed_below)
    elif kind == "catch":
        parts = [f"a catch of {amount(float(rule.catch))}" if with_level else "constant catch"]
    else:
        parts = [f"no catch below {amount(float(lower))}"] * bool(lower)
        parts += [f"{rule.lower_quota_proportion:g} of the excess up to {amount(float(upper))}"] * bool(upper > lower)
        parts += [
            f"{f'{rule.quota_proportion:g}' if with_level else 'a share'} of the spawners{' above that' * bool(upper)}"
        ]
    parts += [f"from age {rule.age_at_recruitment:g}"] * bool(rule.age_at_recruitment != FLEET)
    parts += [f"catch down by at most {rule.max_decrease:.0%}"] * bool(rule.max_decrease < 1)
    parts += [f"catch up by at most {rule.max_increase:.0%}"] * bool(np.isfinite(rule.max_increase))
    return ", ".join(parts + [f"F at most {rule.max_f:g}"] * (len(set(rules.max_f[rules.kinds == kind].tolist())) > 1))


def _points_in_words(analysis: Analysis) -> Iterator[str]:
    units = analysis.inputs.job.world.stock.units
    for first, rows in analysis.points[:_MOST_SWEEPS_IN_WORDS]:
        by_name = {row["name"]: row for row in rows}
        f = {name: f"{row['f']:.3g}" if row.get("f", np.nan) >= 0 else "not found" for name, row in by_name.items()}
        if "blim" in by_name:
            levels = (amount(by_name[name]["ssb"]) for name in ("blim", "bpa"))
            yield "Blim is {}, Bpa {} and MSY Btrigger {}".format(
                *levels, amount(by_name["msy_btrigger"]["ssb"], units)
            )
        which = f"with {rule_words(analysis.rules, first, False)}: " * (len(analysis.points) > 1)
        best, is_capped = by_name["fmsy"], f["fmsy"] != f["fmsy_uncapped"]
        gives = (
            f", and gives median landings of {amount(best['landings'], units)} from {amount(best['ssb'])} of spawners"
        )
        capped = (
            f", capped at Fp05 from {f['fmsy_uncapped']}" if f["fmsy_uncapped"] != "not found" else ", capped at Fp05"
        )
        if best["f"] >= 0:
            yield (
                f"{which}Fmsy is {f['fmsy']} (range {f['fmsy_lower']} to {f['fmsy_upper']}){capped * is_capped}{gives}"
            )
        else:
            yield f"{which}the sweep gives no Fmsy"
        yield f"Fp05, at which 5% of years are under Blim, is {f['fp05']}" + (
            f"; Flim is {f['flim']}" if "flim" in f else ""
        )


def _findings(analysis: Analysis) -> Iterator[str]:
    inputs, statistics, featured = analysis.inputs, analysis.statistics, analysis.featured
    units, rule = inputs.job.world.stock.units, f"rule {featured + 1}: {rule_words(analysis.rules, featured)}"
    if inputs.aims and analysis.best is not None:
        yield f"recommended, {rule}"
        yield performance_words(inputs.aims, statistics, featured)
    elif inputs.aims:
        yield "no rule is recommended, since none stays within the limits"
    elif not analysis.points:
        is_safe = statistics["prob1"][featured] <= 0.05
        which = (
            ""
            if analysis.rules.size == 1
            else "the most landings within a risk of 5% come from "
            if is_safe
            else "every rule has a risk above 5%, and the lowest is that of "
        )
        yield which + rule
        risks = (
            f"{statistics['prob1'][featured]:.1%} of years, "
            f"and {statistics['prob3'][featured]:.1%} of histories in the worst year"
        )
        yield (
            f"its median landings are {amount(statistics['landings_p50'][featured], units)}, "
            f"and the spawners are under Blim in {risks}"
        )
    yield from _points_in_words(analysis)
    if plan := analysis.rebuilding:
        aim = f"{amount(plan['ssb'], units)} by {plan['year']} with a chance of {plan['chance_wanted']:.0%}"
        yield (
            f"a constant F of {plan['f']:.3f} rebuilds the stock to {aim}"
            if plan["f"] >= 0
            else f"no F rebuilds the stock to {aim}"
        )
    if inputs.feedback and statistics["fits"][featured]:
        low, bias, high = (statistics[name][featured] for name in ("ssb_error_p5", "ssb_bias", "ssb_error_p95"))
        errors = (
            f"the assessment's last spawning biomass errs by {bias:+.1%} at "
            f"the median ({low:+.0%} to {high:+.0%} in nine fits of ten)"
        )
        yield (
            f"under rule {featured + 1}, {errors}; "
            f"{statistics['failed_fits'][featured]:,} of {statistics['fits'][featured]:,} fits failed"
        )


def _assumptions(analysis: Analysis) -> Iterator[str]:
    inputs, job, world = analysis.inputs, analysis.inputs.job, analysis.inputs.job.world
    chance, stock, recruitment = world.chance, world.stock, inputs.recruitment
    yield units_words(stock.units)
    share = (
        f", which is {job.blim / inputs.unfished:.0%} of the unfished {amount(inputs.unfished)}"
        if inputs.unfished > 0
        else ""
    )
    yield f"Blim is {amount(job.blim)}{share}" + "; give your own with --blim" * (not inputs.is_blim_stated)
    start = (
        "each rule's steady state"
        if world.starts_steady
        else f"the stock of {stock.year}" + " and its bootstrap draws" * (world.start_draws is not None)
    )
    yield (
        f"{chance.replicates:,} histories (seed {chance.seed}) start from {start}, "
        f"and the statistics are of years {span(analysis.years[job.burn_in :].tolist())}"
    )
    yield from stock_assumptions(stock, is_resampled=bool(world.biology_years), is_steady=world.starts_steady)
    if recruitment.weights and recruitment.pairs:
        weights = ", ".join(f"{row['model']} {row['weight']:.0%}" for row in recruitment.weights)
        yield (
            f"each history has a curve fitted to resampled pairs of {span(recruitment.pairs.years)} ({weights}), "
            f"with a lag of {recruitment.joined.lag} year(s)"
        )
    else:
        yield "; ".join(recruitment.joined.lines[:2]) + "; each history has one of the fit's bootstrap draws" * bool(
            chance.draws
        )
    if world.replayed:
        yield "the deviates are those of the replay"
        return
    deviates = f"lognormal, with sigma {chance.sigma:.3g} and rho {chance.rho:.2g}" + " on average" * bool(
        recruitment.weights
    )
    yield (
        "recruitment deviations are "
        f"{f'the residuals of the fit, in blocks of {chance.block} years' if chance.residuals else deviates}"
    )
    yield f"{chance.environment_years} observed years of environment are drawn in blocks of {chance.block}" * bool(
        chance.environment_years
    )
    if feedback := inputs.feedback:
        yield (
            f"each year's data are assessed by {feedback.assessment.method.name.upper()}, "
            f"and forecast through {feedback.intermediate_years} intermediate year(s)"
        )
    elif world.f_cv or world.ssb_cv:
        shock = f"a rule on F has a yearly shock to ln F of {world.f_cv:g}, of which {world.f_phi:g} lasts a year"
        yield shock * bool(world.f_cv)
        yield f"the spawning biomass is seen with a CV of {world.ssb_cv:g}" * bool(world.ssb_cv)
    else:
        yield "the stock is known exactly, and the rule is followed without error"
    yield f"the rule sees the spawners of {world.assessment_lag} year(s) before" * bool(world.assessment_lag)
    yield f"mean F is capped at {' or '.join(f'{cap:g}' for cap in dict.fromkeys(analysis.rules.max_f.tolist()))}"
    yield f"the catch taken has a CV of {chance.catch_cv:g}" * bool(chance.catch_cv)
    yield "" if world.first_catch is None else f"the catch of {stock.year} is set at {amount(world.first_catch)}"


def mse_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    return answer("Harvest rules", analysis.inputs.job.world.stock.title, _findings(analysis), _assumptions(analysis))


def _telling(rules: Table) -> list[str]:
    """The columns that tell the rules apart."""
    varied = [name for name in Rules._fields if len(set(map(str, rules[name]))) > 1]
    return ["rule", *filled({name: rules[name] for name in dict.fromkeys(["f", "catch", "quota_proportion", *varied])})]


def mse_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    rules, featured = tables["rules"], analysis.featured + 1
    keys, lines = _telling(rules), list[str]()

    def add(title: str, table: Table, names: tuple[str, ...] = ()) -> None:
        shown = {name: table[name] for name in names or table if name in table}
        lines.extend(table_lines(title, filled(shown), _FORMATS))

    add("Reference points, with the medians and the risk at each", tables.get("reference_points", {}))
    retried = (
        "landings_mean",
        "landings_p50",
        "risk",
        "fresh_landings_mean",
        "fresh_risk",
        "fresh_risk_se",
        "confirmed",
    )
    add(
        "The best rules within the risk, tried again on fresh histories",
        tables.get("recommendation", {}),
        (*keys, *retried),
    )
    add("Rebuilding", tables.get("rebuilding", {}))
    add("Rules", rules, (*keys, *_SHOWN, "ssb_bias", "f_bias", "failed_fits"))
    for period in ("short_term", "long_term") if "periods" in tables else ():
        rows = rows_where(tables["periods"], period=period)
        title = f"{period.replace('_', ' ')}, {rows['first_year'][0]}-{rows['last_year'][0]}"
        add(title, rows | {key: rules[key] for key in keys}, (*keys, *_SHOWN))
    add(f"Rule {featured} by year", rows_where(tables.get("yearly", {}), rule=featured), _YEARLY)
    add(
        f"The assessments under rule {featured}, by their last year",
        rows_where(tables.get("assessment", {}), rule=featured),
    )
    add("Curves: the weight of each, and its fit to all the pairs", tables.get("curves", {}))
    return page_text(lines)
