"""Another program's assessment as an assessed stock, with its iterations as draws, and the doubts that it raises."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fishsim.answers import span
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.assessed import WITH_INTERVALS, AssessedStock, Intervals, kept_draws
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import RECENT_YEARS, TIMING, History
from fishsim.models.population.reference_points import f40_of, f_at_spawner_share, per_recruit_of, top_selectivity_of
from fishsim.models.population.stock import StockDraws, age_one_year
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.settings import Section
from fishsim.readers.stocks.columns import stock_of
from fishsim.readers.stocks.history import read_history

_FIELDS = {"stock_number": "number", "weights": "weight"} | {name: name for name in ("f", "m", "maturity", *TIMING)}
_FAR_IN_SURVIVAL = 0.1  # in ln N a year
_FAR_IN_CATCH = 1.5
_FAR_IN_F40 = 0.05


def read_assessment(stock_file: StockFile, section: Section, notes: Notes) -> AssessedStock:
    """Its biology and selectivity are yet to be averaged, and its youngest ages to be filled."""
    history, following = read_history(stock_file, section, notes)
    place = stock_file.place
    if "mean_f_ages" not in section and not stock_file.mean_f_ages:
        doubt = f"every F here is a mean over ages {history.mean_f_ages[0]}-{history.mean_f_ages[-1]}"
        notes.warn(place, f"{doubt}; give the assessment's own with --mean-f-ages")
    _doubt_survival(history, place, notes)
    _doubt_catch(history, place, notes)
    if stock_file.groups:
        _doubt_pooling(stock_file, stock_file.groups, history, notes)
    parents = history.spawning_biomass()[-max(history.ages[0], 1) :]
    known_parents = parents[np.flatnonzero(np.isnan(parents)).max(initial=-1) + 1 :]
    stock = stock_of(
        list(history.ages),
        {"number": history.survivors() if following is None else following},
        plus_group=history.plus_group,
        year=history.years[-1] + 1,
        title=stock_file.title or "",
        units=stock_file.units,
        recent_spawners=tuple(known_parents.tolist()),
        later_biology=history.later_biology(),
    )
    if not (iterations := stock_file.iterations):
        return AssessedStock(stock, history)
    histories = [_one_of(stock_file, iterations, position, history) for position in range(len(iterations["f"]))]
    draws = _draws(stock_file, iterations, histories, len(known_parents), following is not None, notes)
    return AssessedStock(stock, history, draws=draws, intervals=_intervals(histories) if draws else {})


def _intervals(histories: list[History]) -> Intervals:
    series = np.array([(one.number[:, 0], one.spawning_biomass(), one.mean_f()) for one in histories])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of years that have no value in any
        ends = np.nanpercentile(series, [2.5, 97.5], axis=0)
    return dict(zip(WITH_INTERVALS, ends.swapaxes(0, 1), strict=True))


def _one_of(stock_file: StockFile, values: Mapping[str, Floats], position: int, history: History) -> History:
    """The history of one iteration or group. Where that has a gap, it has the whole's value."""
    own = {}
    for name in values.keys() & _FIELDS.keys():
        cells = stock_file.tables[name]._replace(values=values[name][position]).on(history.years, history.ages)
        is_gap = np.isnan(cells) & (name not in ("stock_number", "f"))
        own[_FIELDS[name]] = np.where(is_gap, getattr(history, _FIELDS[name]), cells)
    return replace(history, **own)  # type: ignore[arg-type]


def _draws(
    stock_file: StockFile,
    iterations: Mapping[str, Floats],
    histories: list[History],
    parent_years: int,
    has_next_year: bool,
    notes: Notes,
) -> StockDraws | None:
    count, history = len(histories), histories[0]
    if has_next_year:
        table = stock_file.tables["stock_number"]._replace(values=iterations["stock_number"])
        numbers = table.on([history.years[-1] + 1], history.ages)[:, 0]
        numbers[:, 0] = np.nan_to_num(numbers[:, 0])
    else:
        numbers = np.array([one.survivors() for one in histories])
    spawners = np.array([one.spawning_biomass()[len(history.years) - parent_years :] for one in histories])
    if (numbers < 0).any() or (spawners < 0).any():
        position = int((np.column_stack([numbers, spawners]) < 0).any(axis=1).argmax())
        raise InputError(stock_file.place, f"iteration {position + 1} ends with numbers or weights below 0")
    is_whole = ~np.isnan(numbers.sum(axis=1) + spawners.sum(axis=1))
    remark = f"the stock is the median of its {count:,} iterations"
    if not is_whole.any() or not np.ptp(numbers[is_whole], axis=0).any():
        notes.note(stock_file.place, f"{remark}, whose survivors do not differ")
        return None
    draws = kept_draws(StockDraws(numbers[is_whole], spawners[is_whole]))
    remark += f", and {len(draws.numbers):,} of them are draws of its survivors"
    notes.note(stock_file.place, f"{remark}; selectivity and biology are the median's in every draw")
    if not is_whole.all():
        doubt = f"{(~is_whole).sum():,} of its {count:,} iterations have gaps in their last years, and are left out"
        notes.warn(stock_file.place, f"{doubt}; if those are fits that failed, the others understate the uncertainty")
    return draws


def _doubt_survival(history: History, place: Place, notes: Notes) -> None:
    """Process error comes to nothing over many years and ages. Mortality of another kind than is said does not."""
    expected = age_one_year(history.number, history.f + history.m, False)[:-1, 1:-1]
    with np.errstate(all="ignore"):
        gaps = np.log(history.number[1:, 1:-1] / expected)
    known = gaps[np.isfinite(gaps)]
    if known.size and abs(gap := float(np.median(known))) > _FAR_IN_SURVIVAL:
        doubt = f"its cohorts fall by a Z that is {abs(gap):.2f} {'above' if gap < 0 else 'below'} its F + M"
        advice = "check that those are instantaneous rates for the whole year, and of all fleets"
        notes.warn(place, f"{doubt}, at the median, so a forecast will not follow the assessment; {advice}")


def _doubt_catch(history: History, place: Place, notes: Notes) -> None:
    rows = slice(-RECENT_YEARS, None)
    modelled = (history.number * exploitation_rate(history.f, history.m) * history.catch_weight)[rows]
    recorded = (history.catch_number * history.catch_weight)[rows]
    is_known = ~np.isnan(modelled + recorded)
    if not recorded[is_known].sum() > 0:
        return
    ratio = modelled[is_known].sum() / recorded[is_known].sum()
    if not 1 / _FAR_IN_CATCH < ratio < _FAR_IN_CATCH:
        doubt = f"in {span(history.years[rows])} its numbers and F give {ratio:.3g} times its recorded catch"
        advice = "check the units of the numbers and the catch, and that F is the whole year's"
        notes.warn(place, f"{doubt}, and any yield here follows the former; {advice}")


def _doubt_pooling(stock_file: StockFile, groups: Mapping[str, Floats], history: History, notes: Notes) -> None:
    """The pooled biology holds today's mix of sexes or areas, though another F would bring another mix."""
    window = history.recent_window()
    rows = history.rows(window.fishery)
    level = history.mean_f()[rows, None]
    if not (level > 0).all() or history.m[rows, -1].min() == 0:
        return
    parts = []
    for position in range(len(groups["stock_number"])):
        own = _one_of(stock_file, groups, position, history)
        stock = replace(own, pools_years=True).stock(window)._replace(selectivity=(own.f[rows] / level).mean(axis=0))
        parts.append((own.number[rows, 0].sum() / history.number[rows, 0].sum(), per_recruit_of(stock, None)))

    def kept_apart(f: Floats) -> dict[str, Floats]:
        return {"spawning_biomass": np.sum([share * one(f)["spawning_biomass"] for share, one in parts], axis=0)}

    whole = history.stock(window)
    pooled = f40_of(whole)
    apart = f_at_spawner_share(kept_apart, top_selectivity_of(whole), 0.4)
    if abs(pooled - apart) > _FAR_IN_F40 * apart or np.isnan(apart) != np.isnan(pooled):
        doubt = "its sexes or areas differ too much for one stock to stand for them at another F"
        together, alone = ("never reached" if np.isnan(f) else f"{f:.3g}" for f in (pooled, apart))
        values = f"F40% is {together} when they are pooled, and {alone} when their spawners are added up"
        advice = "go by the second, or take those that bear the eggs alone, with --where"
        notes.warn(stock_file.place, f"{doubt}: {values}; {advice}")
