"""QUOTAE's figures: yield isopleths and annual series."""

from collections.abc import Sequence

from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.quotae import ANNUAL_SERIES, QuotaResult, simulate_quotas
from fishsim.programs.policy_figures import best_cell, policy_isopleths
from fishsim.programs.quotae.pages import UNITS

_MOST_LINES = 6


def rate_label(one: QuotaRun) -> str:
    return "Exploitation rate" if one.sets_exploitation_rate else "Quota proportion"


def run_title(deck: QuotaDeck, number: int, one: QuotaRun) -> str:
    levels = f"quota levels {one.lower_quota_level:,.10g} and {one.upper_quota_level:,.10g}"
    return f"{deck.title or deck.curve.name or 'Quota simulation'}, run {number}: {levels}"


def quotae_figures(deck: QuotaDeck, results: Sequence[QuotaResult]) -> list[Sheet]:
    if not results:
        return []
    units = deck.units or UNITS
    bests = [best_cell(result.mean_yield) or (0, 0) for result in results]
    # The annual series are those of each run's best proportion, which a second, narrow pass follows.
    narrowed = tuple(
        one._replace(first_quota_proportion=result.quota_proportions[best[1]], quota_proportion_count=1)
        for one, result, best in zip(deck.runs, results, bests, strict=False)
    )
    followed = simulate_quotas(deck._replace(runs=narrowed), annual=True)
    sheets = []
    for number, (one, result, best, years) in enumerate(zip(deck.runs, results, bests, followed, strict=False), 1):
        grid = rate_label(one), result.quota_proportions, result.ages_at_recruitment
        first, last, final = result.years[0], result.years[-1], result.final_yield
        panels: list[Panel] = [
            policy_isopleths(f"Mean yield, {first}-{last} ({units})", *grid, result.mean_yield, best),
            policy_isopleths(f"Yield in {last} ({units})", *grid, final, best_cell(final)),
        ]
        shown = sorted({best[0], *range(0, one.shape[0], -(-one.shape[0] // (_MOST_LINES - 1)))})
        for name in (ANNUAL_SERIES[1], ANNUAL_SERIES[0], *ANNUAL_SERIES[2:]):
            words = name.replace("_", " ").capitalize()
            lines = [
                Series(years.years, years.annual[name][row, 0], f"Recruited at age {one.first_age + row}")
                for row in shown
            ]
            title = f"{words} at {rate_label(one).lower()} {years.quota_proportions[0]:g}"
            panels.append(Chart(title, "Year", f"{words} ({units})", lines))
        sheets.append(Sheet(run_title(deck, number, one), panels))
    return sheets
