"""The answer of `mse` in words: what it found, and what it assumed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from fishsim.answers import Answer, amount, answer, counted, span, units_words
from fishsim.models.simulation.last_recruits import LastRecruits
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.rule import Rule
from fishsim.programs.common.environment.across import MOST_IN_WORDS, under_all
from fishsim.programs.common.environment.words import NO_TERM
from fishsim.programs.common.rule_choice import USUAL_RISK, performance_words
from fishsim.programs.common.stock_words import stock_assumptions
from fishsim.programs.mse.analysis import Analysis
from fishsim.programs.mse.curves_alone import MOST_SWEEPS_IN_WORDS, CurveAlone
from fishsim.programs.mse.inputs import MseInput, is_short, starts_as_if_exact
from fishsim.programs.mse.rebuilding import RebuildingPlan
from fishsim.programs.mse.scenario_results import scenario_findings
from fishsim.programs.mse.swept import Row
from fishsim.tables import Table

_LASTING_RHO = 0.3
_POOR_SHARE = 0.7
_MEASURE_WORDS = {"prob1": "", "prob2": " of ever going under Blim", "prob3": " in the worst year"}


def mse_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    return answer("Harvest rules", analysis.inputs.job.model.stock.title, _findings(analysis), _assumptions(analysis))


def rule_words(rules: Sequence[Rule], with_level: bool = True) -> list[str]:
    """For each rule. Its cap on F is named only if like rules have others."""
    caps = defaultdict(set)
    for rule in rules:
        caps[rule.level_name].add(rule.value("max_f"))
    lines = []
    for rule in rules:
        cap = f", F at most {rule.value('max_f'):g}" if len(caps[rule.level_name]) > 1 else ""
        lines.append(", ".join(rule.phrases(with_level)) + cap)
    return lines


def _findings(analysis: Analysis) -> Iterator[str]:
    inputs = analysis.inputs
    names = rule_words(analysis.rules)
    yield from _choice(analysis, f"rule {analysis.featured + 1}: {names[analysis.featured]}")
    if len(analysis.scenarios) > 1 or (analysis.scenarios and (inputs.aims or not analysis.points)):
        yield from scenario_findings(analysis, names)
    for name, one in list(analysis.scenarios.items())[:MOST_IN_WORDS] or [("", analysis)]:
        opening = f'under "{name}": ' if name else ""
        yield from (opening + line for line in _of_one_scenario(one))
    if _is_in_poor_run(inputs):
        yield "recruitment has lately been poor; if that lasts longer than the past suggests, these risks are too low"
    if inputs.feedback and analysis.statistics["fits"][analysis.featured]:
        under = f'in the scenario "{analysis.scenario}" and ' if analysis.scenario else ""
        yield under + _assessment_errors(analysis)


def _choice(analysis: Analysis, rule: str) -> Iterator[str]:
    inputs = analysis.inputs
    count = len(analysis.scenarios)
    everywhere = under_all(count)
    if inputs.aims and analysis.best is not None:
        yield f"recommended{everywhere}, {rule}"
        if count > 1:
            yield "of the rules that are within the limits under each scenario, it has the highest yield on average"
        else:
            yield performance_words(inputs.aims, analysis.statistics, analysis.featured)
        if not (analysis.scenarios or inputs.job.model.starts_steady):
            yield _risks(analysis)
    elif inputs.aims and starts_as_if_exact(inputs.job):
        yield "no rule is recommended, since the uncertainty of today's numbers is not known; give --start-cv"
    elif inputs.aims:
        yield f"no rule is recommended, since none stays within the limits{everywhere}"
    elif count > 1 or not analysis.points:
        yield from _featured_rule(analysis, rule, everywhere)
    if inputs.aims and analysis.best is None and analysis.scenarios:
        yield f"the lines below are of {rule}"


def _of_one_scenario(analysis: Analysis) -> Iterator[str]:
    inputs = analysis.inputs
    units = inputs.job.model.stock.units
    sweep_names = rule_words(analysis.rules, with_level=False)
    for points in analysis.points[:MOST_SWEEPS_IN_WORDS]:
        opening = f"with {sweep_names[points.first_rule]}: " if len(analysis.points) > 1 else ""
        yield from _reference_points(points.by_name, opening, units)
        yield from _certainty_of_fmsy(points.by_name["fmsy"], analysis.by_curve.get(points.first_rule, []))
    if analysis.rebuilding:
        condition = "if today's numbers are exact, which is not known, " if starts_as_if_exact(inputs.job) else ""
        yield condition + _rebuilding(analysis.rebuilding, amount(inputs.job.rebuilt_at, units))


def _share_of_curve(model: OperatingModel, last: LastRecruits) -> float:
    curve = model.curve_of(-last.years_ago - (model.curve.lag or 0))
    return last.number / float(curve.in_typical_year(np.array(last.parents)))


def _is_in_poor_run(inputs: MseInput) -> bool:
    """Whether the risks of the years just ahead hang on a rho that was only estimated."""
    model = inputs.job.model
    if model.last_recruits is None or inputs.recruitment.stated_rho is not None or not is_short(inputs.job):
        return False
    return model.errors.rho > _LASTING_RHO and _share_of_curve(model, model.last_recruits) < _POOR_SHARE


def _featured_rule(analysis: Analysis, rule: str, everywhere: str) -> Iterator[str]:
    measure = analysis.inputs.safety_measure
    risk = f"5%{_MEASURE_WORDS[measure]}{everywhere}"
    if len(analysis.rules) == 1:
        yield rule
    elif analysis.over_scenarios[measure][analysis.featured] <= USUAL_RISK:
        yield f"the most landings within a risk of {risk} come from {rule}"
    elif everywhere:
        yield f"no rule is within a risk of {risk}, and the lowest risk is that of {rule}"
    else:
        yield f"every rule has a risk above {risk}, and the lowest is that of {rule}"
    if not analysis.scenarios:
        landings = analysis.statistics["landings_p50"][analysis.featured]
        yield f"its median landings are {amount(landings, analysis.inputs.job.model.stock.units)}"
        yield _risks(analysis)


def _risks(analysis: Analysis) -> str:
    mean, worst = (analysis.statistics[name][analysis.featured] for name in ("prob1", "prob3"))
    year = analysis.worst_year(analysis.featured)
    worst_year = "the worst year" if year is None else f"the worst year ({year})"
    return f"P(SSB < Blim) is {mean:.3f} on average, and {worst:.3f} in {worst_year}"


def _reference_points(points: dict[str, Row], opening: str, units: str | None) -> Iterator[str]:
    f = {name: f"{row['f']:.3g}" if row.get("f", np.nan) >= 0 else "not found" for name, row in points.items()}
    if "blim" in points:
        yield (
            f"Blim is {amount(points['blim']['ssb'])}, Bpa {amount(points['bpa']['ssb'])} "
            f"and MSY Btrigger {amount(points['msy_btrigger']['ssb'], units)}"
        )
    msy = points["fmsy"]
    if msy["f"] >= 0:
        ends = f"range {f['fmsy_lower']} to {f['fmsy_upper']}"
        if "not found" in ends:
            ends = "its range goes beyond the values of F that were tried"
        words = f"{opening}Fmsy is {f['fmsy']} ({ends})"
        if f["fmsy_uncapped"] == "not found":
            words += ", capped at Fp05"
        elif f["fmsy_uncapped"] != f["fmsy"]:
            words += f", capped at Fp05 from {f['fmsy_uncapped']}"
        yield (
            f"{words}, and gives median landings of {amount(msy['landings'], units)} "
            f"from an SSB of {amount(msy['ssb'])}"
        )
    else:
        yield f"{opening}the sweep gives no Fmsy"
    flim = f"; Flim is {f['flim']}" if "flim" in f else ""
    yield f"Fp05, at which P(SSB < Blim) is 0.05, is {f['fp05']}{flim}"


def _certainty_of_fmsy(msy: Row, curves: list[CurveAlone]) -> Iterator[str]:
    if msy["f_se"] > 0:
        yield f"the Monte Carlo standard error of Fmsy is {msy['f_se']:.2g}"
    if curves:
        yield f"under each curve alone, Fmsy is: {', '.join(curve.words for curve in curves)}"


def _rebuilding(plan: RebuildingPlan, target: str) -> str:
    aim = f"rebuilds the stock to {target} by {plan.aim.year} with a probability of {plan.aim.probability:g}"
    f = plan.rule.level[0]
    if np.isnan(f):
        words = f"no F {aim}"
    elif plan.rule.watches_stock or plan.rule.limits_change:
        words = f"a target F of {f:.3f} {aim}"
    else:
        words = f"a constant F of {f:.3f} {aim}"
    _, *other_settings = plan.rule.phrases()
    return f"{words} ({', '.join(other_settings)})" if other_settings else words


def _assessment_errors(analysis: Analysis) -> str:
    own = {name: values[analysis.featured] for name, values in analysis.statistics.items()}
    return (
        f"under rule {analysis.featured + 1}, the assessment's last SSB errs by {own['ssb_bias']:+.1%} at the median "
        f"({own['ssb_error_p5']:+.0%} to {own['ssb_error_p95']:+.0%} in nine fits of ten); "
        f"{own['failed_fits']:,} of {own['fits']:,} fits failed"
    )


def _assumptions(analysis: Analysis) -> Iterator[str]:
    inputs = analysis.inputs
    model = inputs.job.model
    yield units_words(model.stock.units)
    yield _blim(inputs)
    if model.starts_steady:
        start = "each rule's steady state"
    elif model.start_draws is None:
        start = f"the stock of {model.stock.year}, which is taken as exact"
    else:
        start = f"the stock of {model.stock.year} and its draws"
    yield (
        f"{model.errors.replicates:,} replicates (seed {model.errors.seed}) start from {start}, "
        f"and the statistics are of years {span(analysis.years[inputs.job.burn_in :].tolist())}"
    )
    yield from stock_assumptions(model.stock, bool(model.biology_years), model.starts_steady)
    yield _curve(inputs)
    if not (model.curve.series or inputs.outlook):
        yield NO_TERM
    if model.replayed:
        yield "the deviates are those of the replay"
        return
    yield from _process_error(inputs)
    yield from _management(analysis)


def _blim(inputs: MseInput) -> str:
    words = f"Blim is {amount(inputs.job.blim)}"
    if inputs.unfished > 0:
        words += f", which is {inputs.job.blim / inputs.unfished:.0%} of the unfished {amount(inputs.unfished)}"
    if inputs.unfished > 0 and inputs.outlook and inputs.outlook.has_scenarios:
        words += " under the past's climate"
    if not inputs.is_blim_stated:
        words += "; give your own with --blim"
    return words


def _curve(inputs: MseInput) -> str:
    recruitment = inputs.recruitment
    if recruitment.weights and recruitment.pairs:
        weights = ", ".join(f"{row['model']} {row['weight']:.0%}" for row in recruitment.weights)
        return (
            f"each replicate has a curve fitted to resampled pairs of {span(recruitment.pairs.years)} ({weights}), "
            f"with a lag of {counted(recruitment.joined.lag, 'year')}"
        )
    phrases = recruitment.joined.lines[:2]
    if recruitment.errors.draws:
        phrases.append("each replicate has one of the fit's bootstrap draws")
    return "; ".join(phrases)


def _process_error(inputs: MseInput) -> Iterator[str]:
    errors = inputs.job.model.errors
    if errors.residuals:
        yield f"recruitment deviations are the residuals of the fit, in blocks of {errors.block} years"
    else:
        words = f"recruitment deviations are lognormal, with sigma {errors.sigma:.3g} and rho {errors.rho:.2g}"
        yield f"{words} on average" if inputs.recruitment.weights else words
    if last := inputs.job.model.last_recruits:
        model = inputs.job.model
        share = _share_of_curve(model, last)
        year = model.stock.year - last.years_ago
        yield f"they go on from that of {year}, whose recruits were {share:.0%} of the curve's"
    if errors.environment_years:
        yield f"{errors.environment_years} observed years of environment are drawn in blocks of {errors.block}"


def _management(analysis: Analysis) -> Iterator[str]:
    model = analysis.inputs.job.model
    feedback = analysis.inputs.feedback
    if feedback:
        yield (
            f"each year's data are assessed by {feedback.assessment.method.name.upper()}, "
            f"and forecast through {counted(feedback.intermediate_years, 'intermediate year')}"
        )
    elif not any(rule.watches_stock or rule.sets_f for rule in analysis.rules):
        yield "no rule needs an estimate of the stock"
    elif not (model.f_cv or model.ssb_cv):
        yield "no assessment error or advice error is simulated"
    if model.f_cv:
        yield f"advice error in F: CV {model.f_cv:g}, autocorrelation {model.f_phi:g}"
    if model.ssb_cv:
        yield f"observation error in SSB: CV {model.ssb_cv:g}"
    if model.assessment_lag:
        yield f"the rule sees the SSB of {counted(model.assessment_lag, 'year')} before"
    caps = dict.fromkeys(analysis.setting("max_f").tolist())
    yield f"mean F is capped at {' or '.join(f'{cap:g}' for cap in caps)}"
    if model.errors.catch_cv:
        yield f"implementation error in the catch: CV {model.errors.catch_cv:g}"
    if model.first_catch is not None:
        yield f"the catch of {model.stock.year} is set at {amount(model.first_catch)}"
