"""The recruits that a forecast expects when it has no curve, and how far the true ones may be from any it expects."""

import numpy as np

from fishsim.answers import amount, span
from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock, StockDraws
from fishsim.models.simulation.climate import Climate
from fishsim.models.simulation.future_recruits import FEWEST_YEARS, RecruitScatter, scatter_of
from fishsim.models.simulation.last_recruits import last_recruits
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.programs.common.joining import Joined
from fishsim.readers.declarations import Settings
from fishsim.readers.stocks.saved_assessment import within

_RECENT_YEARS = (10, 5)
_FAR = 1.5  # as a factor
_FAR_IN_ERRORS = 2.5


def log_recruits(stock: Stock, history: History) -> Floats:
    """At the first age, by year of the history, and then for the stock's own year unless those are assumed."""
    numbers = np.r_[history.number[:, 0], [] if stock.assumed_ages else stock.number[:1]]
    return np.asarray(np.log(np.where(numbers > 0, numbers, np.nan)))


def years_of_mean(section: Settings, stock: Stock, history: History | None) -> range | None:
    """Those whose geometric mean the stock's later recruits are to have, if they have any such mean."""
    if "recruitment_years" in section:
        node = section["recruitment_years"]
        if history is None:
            node.fail("this needs a stock by year and age, or one that was saved with its history")
        logs = log_recruits(stock, history)
        years = within(node, range(history.years[0], history.years[0] + len(logs)))
        if np.isnan(logs[history.rows(years)]).all():
            node.fail("none of these years has any recruits")
        return years
    if history is None or not stock.recruits:
        return None
    logs = log_recruits(stock, history)[: len(history.years)]
    is_their_mean = not np.isnan(logs).all() and np.isclose(np.log(stock.recruits), np.nanmean(logs), atol=1e-6)
    return history.years if is_their_mean else None


def with_mean_of(years: range, stock: Stock, history: History) -> Stock:
    """With their geometric mean as its typical recruits, and at any ages that are assumed."""
    assert stock.recruits is not None
    mean = float(np.exp(np.nanmean(log_recruits(stock, history)[history.rows(years)])))
    is_assumed = np.arange(len(stock.ages)) < stock.assumed_ages
    return stock._replace(recruits=mean, number=stock.number * np.where(is_assumed, mean / (stock.recruits or 1), 1))


def doubt_mean(years: range, stock: Stock, history: History, section: Settings, notes: Notes) -> float:
    """Warn if the last ten or five year classes are further from the mean than chance explains.

    It gives their ratio to the mean, or 1 if they are not.
    """
    logs = log_recruits(stock, history)[: len(history.years)]
    if not stock.recruits:
        return 1.0
    for count in _RECENT_YEARS:
        recent = logs[-count:]
        if len(logs) < count + _RECENT_YEARS[-1] or np.isnan(recent).any():
            continue
        gap = recent.mean() - np.log(stock.recruits)
        # Steps between years show the scatter even where the level has shifted.
        sigma = np.sqrt(np.nanmean(np.diff(logs) ** 2) / 2)
        if abs(gap) > max(np.log(_FAR), _FAR_IN_ERRORS * sigma / np.sqrt(count)):
            last = span(history.years[-count:])
            doubt = f"unseen recruits are taken as {amount(stock.recruits)}, the geometric mean of {span(years)}"
            doubt += f", but that of {last} is {amount(float(np.exp(recent.mean())))}"
            notes.warn(
                section.place_of("stock")._replace(what=""),
                f"{doubt}; if that will last, give --recruitment-years {last}",
            )
            return float(np.exp(gap))
    return 1.0


def read_scatter(
    section: Settings,
    stock: Stock,
    history: History | None,
    draws: StockDraws,
    joined: Joined | None,
    outlook: Outlook | None,
    years: range | None,
    notes: Notes,
) -> RecruitScatter | None:
    """`years` are those of the mean, if the forecast expects that of any year class."""
    climate = outlook.as_observed if outlook else None
    scatter = _about_curve(joined, history, climate) if joined else None
    if not joined and history:
        scatter = _about_mean_of(years or history.years, stock, history)
    if "sigma" in section:
        scatter = RecruitScatter(section.value("sigma"), scatter.rho if scatter else 0.0, np.inf)
    if scatter is None:
        doubt = "nothing shows how recruitment varies, so the percentiles and risks leave that out, and are too sure"
        notes.warn(section.place_of("sigma"), f"{doubt}; give the standard deviation of ln recruits with --sigma")
        return None
    if not scatter.sigma:
        return None
    scatter = scatter._replace(about_mean=bool(joined and joined.curve.predicts != "median"))
    last = last_recruits(stock, history, draws, joined.lag if joined else 0)
    expected = np.nan
    if last and joined and not joined.curve.series:
        expected = float(joined.curve.in_typical_year(np.array(last.parents)))
    elif last and joined and climate:
        spawning_year = climate.first_year - last.years_ago - joined.lag
        if climate.is_observed(spawning_year):
            expected = _in_year(joined, climate, spawning_year, last.parents)
    elif years and stock.recruits:
        expected = stock.recruits
    if last and expected > 0:
        scatter = scatter._replace(last=np.log(last.number / expected) + last.log_errors)
    return scatter


def _about_mean_of(years: range, stock: Stock, history: History) -> RecruitScatter | None:
    """A few years say little of the scatter, so all the others count too, about a mean of their own."""
    logs = log_recruits(stock, history)
    if (last := last_recruits(stock, history, None, 0)) and last.years_ago:  # whose number may have been replaced
        logs[-last.years_ago] = np.log(last.number)
    is_within = np.isin(np.arange(len(logs)) + history.years[0], years)
    if (~is_within).sum() < FEWEST_YEARS:
        scatter = _about_own_mean(logs)
    else:
        means = [np.nanmean(logs[own]) if np.isfinite(logs[own]).any() else 0 for own in (is_within, ~is_within)]
        scatter = scatter_of(logs - np.where(is_within, *means))
    return scatter and scatter._replace(years_of_level=int(np.isfinite(logs[is_within]).sum()))


def _about_own_mean(logs: Floats) -> RecruitScatter | None:
    return None if np.isnan(logs).all() else scatter_of(logs - np.nanmean(logs))


def _in_year(joined: Joined, climate: Climate | None, spawning_year: int, ssb: float) -> float:
    curve = climate.curve_in(joined.curve, spawning_year) if climate else joined.curve
    return float(curve.in_typical_year(np.array(ssb)))


def _about_curve(joined: Joined, history: History | None, climate: Climate | None) -> RecruitScatter | None:
    """That of its fit, or else that of the stock's own year classes about it."""
    fitted = joined.curve.scatter
    if fitted and len(fitted.residuals) > 2:
        return RecruitScatter(fitted.sigma, fitted.rho, len(fitted.residuals))
    if history is None or (fitted and fitted.rho):
        return fitted and RecruitScatter(fitted.sigma, fitted.rho, np.inf)
    ssb, recruits = history.pairs(joined.lag)
    with np.errstate(all="ignore"):
        pairs = zip(history.years, np.nan_to_num(ssb), strict=False)
        deviations = np.log(recruits / [_in_year(joined, climate, year, parents) for year, parents in pairs])
    return _about_own_mean(np.where(np.isfinite(deviations) & (ssb > 0), deviations, np.nan))
