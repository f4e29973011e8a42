"""QUOTAE's figures: yield isopleths and annual series."""

from fishsim.figures import Chart, Panel, Series, Sheet, plain_title
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import best_cell
from fishsim.models.quota.quotae import ANNUAL_SERIES
from fishsim.programs.common.policy_figures import policy_isopleths
from fishsim.programs.quotae.analysis import Analysis
from fishsim.programs.quotae.pages import UNITS
from fishsim.tables import Table

_MOST_LINES = 6


def rate_label(one: QuotaRun) -> str:
    return "Exploitation rate" if one.sets_exploitation_rate else "Quota proportion"


def run_title(deck: QuotaDeck, number: int, one: QuotaRun) -> str:
    levels = f"quota levels {one.lower_quota_level:,.10g} and {one.upper_quota_level:,.10g}"
    return f"{plain_title(deck.title or '') or 'Quota simulation'}, run {number}: {levels}"


def figure_names(deck: QuotaDeck) -> list[str]:
    return ["mean_yield", "final_yield", *(f"annual_{name}" for name in ANNUAL_SERIES)] * len(deck.runs)


def quotae_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    deck, units, sheets = analysis.deck, analysis.deck.units or UNITS, []
    runs = zip(deck.runs, analysis.finished, analysis.best_years(), strict=False)
    for number, (one, result, (best, years)) in enumerate(runs, 1):
        grid = rate_label(one), result.quota_proportions, result.ages_at_recruitment
        first, last, final = result.years[0], result.years[-1], result.final_yield
        panels: list[Panel] = [
            policy_isopleths(f"Mean yield, {first}-{last} ({units})", *grid, result.mean_yield, best, "mean_yield"),
            policy_isopleths(f"Yield in {last} ({units})", *grid, final, best_cell(final), "final_yield"),
        ]
        shown = sorted({best[0], *range(0, one.shape[0], -(-one.shape[0] // (_MOST_LINES - 1)))})
        for name in (ANNUAL_SERIES[1], ANNUAL_SERIES[0], *ANNUAL_SERIES[2:]):
            words = name.replace("_", " ").capitalize()
            lines = [
                Series(years.years, years.annual[name][row, 0], f"Recruited at age {one.first_age + row}")
                for row in shown
            ]
            title = f"{words} at {rate_label(one).lower()} {years.quota_proportions[0]:g}"
            if len(shown) < one.shape[0]:
                title += f", for {len(shown)} of {one.shape[0]} ages"
            panels.append(Chart(title, "Year", f"{words} ({units})", lines, name=f"annual_{name}"))
        sheets.append(Sheet(run_title(deck, number, one), panels))
    return sheets
