"""The input of `mse`: the stock and its chances, the rules, and what is asked of them."""

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats, steps
from fishsim.errors import InputError, Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.history import History
from fishsim.models.population.reference_points import equilibrium, per_recruit_of
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.harvest import HarvestJob, long_run_unfished
from fishsim.models.simulation.harvest_rules import Rules
from fishsim.models.simulation.harvested_stocks import World
from fishsim.programs.common.rule_choice import RISK_MEASURES, Aims, Columns, read_aims
from fishsim.programs.common.sharing import Sharing, read_sharing
from fishsim.programs.mse.recruitment import Recruitment, read_recruitment
from fishsim.programs.mse.rule_inputs import read_biomass, read_rules
from fishsim.programs.mse.settings import FEEDBACK_SETTINGS, MSY_OF, RULE_SETTINGS
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import read_assessed
from fishsim.readers.tables.table import table_of

if TYPE_CHECKING:
    from fishsim.models.simulation.feedback import FeedbackJob

COLUMNS = Columns("landings_mean", "landings_p50", "catch_change")
_LONG_RUN, _STEADY_YEARS, _NEAR_YEARS = 100, 200, 20
_ICES_ERRORS, _BPA_OVER_BLIM = {"f_cv": 0.212, "f_phi": 0.423}, 1.4
_MOST_FITS = 20_000_000
_MOST_ASSESSED_CELLS = 50_000  # as in vpa
_LENGTH_SETTINGS = ("years", "rebuild_by", "burn_in", "replay")
_ROUND_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1)
_FROM_TODAY = ("assessment", "rebuild_by", "first_catch", "replay", "short_term", "long_term")
_GO_WITH = {"rebuild_by": ("rebuild_to", "rebuild_chance"), "assessment": [one.name for one in FEEDBACK_SETTINGS]}


class Rebuilding(NamedTuple):
    year: int
    chance: float


class MseInput(NamedTuple):
    job: HarvestJob
    history: History | None
    feedback: "FeedbackJob | None"
    recruitment: Recruitment
    rules: Rules
    is_f_stated: bool
    unfished: float  # NaN unless a biomass is given as a share of it
    is_blim_stated: bool
    bpa: float | None  # if ICES's reference points are asked for
    msy_of: str
    aims: Aims | None
    risk_measure: str
    rebuilding: Rebuilding | None
    trajectories: list[int | None]  # rules by their place; None for the best
    trajectory_replicates: int
    sharing: Sharing


def read_mse_input(source: Source, options: Settings, notes: Notes) -> MseInput:
    section = read_settings(source, options, "mse", "stock", notes)
    _check_company(section)
    assessed = read_assessed(section, notes)
    recruitment, world = _world(section, assessed, notes)

    @cache
    def unfished() -> float:
        return long_run_unfished(world, by_median=bool(recruitment.weights))

    def biomass(key: str, default: float) -> float:
        return read_biomass(section[key], section.bounds(key), unfished) if key in section else default

    blim = read_biomass(
        section.get("blim") or Node(section.value("blim"), source.place, notes), section.bounds("blim"), unfished
    )
    burn_in = section.value("burn_in", world.years * 3 // 4 * world.starts_steady, most=world.years - 1)
    job = HarvestJob(
        world,
        blim,
        burn_in,
        _periods(section, world),
        biomass("rebuild_to", blim if "rebuild_by" in section else np.nan),
    )
    rules = read_rules(section, world.stock, unfished, lambda: _usual_sweep(world, blim))
    bpa = biomass(
        "bpa", blim * np.exp(1.645 * section.value("ssb_sigma")) if "ssb_sigma" in section else blim * _BPA_OVER_BLIM
    )
    if section.flag("ices"):
        _check_ices(section, rules, blim, bpa)
    _check_size(section, world, rules)
    feedback = None
    if "assessment" in section:
        from fishsim.programs.mse.feedback_inputs import read_feedback

        feedback = read_feedback(section, assessed, job, notes)
    measure, exported = (
        RISK_MEASURES[section.value("risk_measure")],
        min(section.value("trajectory_replicates"), world.chance.replicates),
    )
    chosen = _trajectories(section, rules)
    limits.enforce(
        section.place_of("trajectories"),
        len(chosen) * exported * world.years,
        limits.ANNUAL_ROWS,
        "rows of trajectories",
    )
    last_year = world.stock.year + world.years - 1
    return MseInput(
        job=job,
        history=assessed.history,
        feedback=feedback,
        recruitment=recruitment,
        rules=rules,
        is_f_stated="f" in section,
        unfished=unfished() if unfished.cache_info().currsize else np.nan,
        is_blim_stated="blim" in section,
        bpa=bpa if section.flag("ices") else None,
        msy_of=MSY_OF[section.value("msy_of")],
        aims=read_aims(section, measure, COLUMNS),
        risk_measure=measure,
        rebuilding=Rebuilding(
            section.value("rebuild_by", least=world.stock.year + 1, most=last_year), section.value("rebuild_chance")
        )
        if "rebuild_by" in section
        else None,
        trajectories=chosen,
        trajectory_replicates=exported,
        sharing=read_sharing(section),
    )


def _check_company(section: Settings) -> None:
    """Refuse a setting that would otherwise do nothing."""
    for leader, followers in (_GO_WITH | ({} if section.flag("ices") else {"ices": ("bpa", "ssb_sigma")})).items():
        for key in sorted(section.keys() & set(followers)) if leader == "ices" or leader not in section else ():
            section[key].fail(f"this goes with --{leader.replace('_', '-')}")
    if section.keys() >= {"bpa", "ssb_sigma"}:
        section.one_of("bpa", "ssb_sigma")


def _check_ices(section: Settings, rules: Rules, blim: float, bpa: float) -> None:
    if "blim" not in section or not blim:
        section["ices"].fail("give --blim: often the corner of a hockey stick, or the lowest spawning biomass seen")
    for key in sorted(section.keys() & ({one.name for one in RULE_SETTINGS} | set(_FROM_TODAY)) - {"f", "btrigger"}):
        section[key].fail("ICES's reference points have no use for this; try it in a run without --ices")
    if len(set(rules.btrigger.tolist())) > 1:
        section["btrigger"].fail("with --ices, give one MSY Btrigger or none")
    if rules.size < 3:
        section["f"].fail("reference points need a sweep of F; leave this out for the usual one")
    if bpa < blim:
        section["bpa"].fail("this must not be below blim")


def _check_length(section: Settings, years: int) -> None:
    section.limit_job({"years": years}, limits.YEARS, "years to simulate", _LENGTH_SETTINGS)
    sizes = {"replicates": section.value("replicates"), "years": years}
    if "replay" not in section:
        section.limit_job(sizes, limits.REPLICATE_YEARS, "replicates x years", ["replicates", *_LENGTH_SETTINGS])


def _check_size(section: Settings, world: World, rules: Rules) -> None:
    rows = {"rules": rules.size, "years": world.years}
    swept = [one.name for one in RULE_SETTINGS if len(np.unique(getattr(rules, one.name))) > 1]
    keys = [*swept, *_LENGTH_SETTINGS]
    if not world.starts_steady:
        section.limit_job(rows, limits.ANNUAL_ROWS, "rows of yearly output", keys)
    work = {"replicates": world.chance.replicates, **rows}
    if "assessment" in section:
        section.limit_job(work, _MOST_FITS, "fits", ["replicates", *keys])
        cells = {"years": world.years, "ages": len(world.stock.ages)}
        section.limit_job(cells, _MOST_ASSESSED_CELLS, "years x ages to assess", _LENGTH_SETTINGS)
    section.limit_job(work, limits.SIMULATED_STOCK_YEARS, "stock-years", ["replicates", *keys])
    if "assessment" in section and "f" not in section and rules.kinds[0] == "f":
        section["assessment"].fail("full feedback is slow, so name the rules to try, as with --f 0.2,0.3")


def _starts_today(section: Settings, stock: Stock) -> bool:
    needs = [key for key in _FROM_TODAY if key in section]
    has_numbers = not np.isnan(stock.number).any()
    is_short = any(section.value(key) < _LONG_RUN for key in ("years", "burn_in") if key in section)
    is_today = (
        section.value(
            "start", "today" if needs or (is_short and has_numbers and not section.flag("ices")) else "steady"
        )
        == "today"
    )
    if needs and not is_today:
        section[needs[0]].fail("this needs a start from today")
    if is_today and not has_numbers:
        section[needs[0] if needs else "start"].fail("a start from today needs the stock's number at each age")
    return bool(is_today)


def _world(section: Settings, assessed: AssessedStock, notes: Notes) -> tuple[Recruitment, World]:
    stock, history = assessed.stock, assessed.history
    is_today, is_ices = _starts_today(section, stock), section.flag("ices")
    replayed, parents = _replayed(section) if "replay" in section else ({}, None)
    near = max(_NEAR_YEARS, section.value("rebuild_by", stock.year) + 1 - stock.year, 2 * section.value("burn_in", 0))
    years = section.value("years", near if is_today else max(_STEADY_YEARS, section.value("burn_in", 0) + 50))
    years = len(replayed["recruit_deviate"]) if replayed else years
    _check_length(section, years)
    recruitment = read_recruitment(section, stock, history, years, notes)
    joined = recruitment.joined
    stock = joined.stock if parents is None else joined.stock._replace(recent_spawners=tuple(parents[: joined.lag]))
    sizes = (history and history.number[:, 0].mean(), stock.recruits, joined.settled["r0"], stock.number[0])
    if not (typical := next((float(size) for size in sizes if size and 0 < size < np.inf), 0.0)):
        raise InputError(
            section.place_of("recruitment"),
            "the curve sets the stock no steady size, and the stock gives no numbers to start from",
        )
    last_catch = history.catch_number[-1] @ history.catch_weight[-1] if history and is_today else 0.0
    biology, fishery = _years_to_draw(section, assessed)
    errors = {key: section.value(key, usual * is_ices) for key, usual in _ICES_ERRORS.items()}
    return recruitment, World(
        stock,
        joined.curve,
        recruitment.chance,
        years,
        typical,
        starts_steady=not is_today,
        biology_years=biology,
        fishery_years=fishery,
        environment=recruitment.environment,
        ssb_cv=section.value("ssb_cv"),
        assessment_lag=0 if "assessment" in section else section.value("assessment_lag", 0),
        previous_catch=section.value("previous_catch", float(last_catch)),
        first_catch=section.value("first_catch"),
        start_draws=assessed.draws,
        replayed=replayed,
        **errors,
    )


def _years_to_draw(section: Settings, assessed: AssessedStock) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """A quantity that the settings give by age is not drawn."""
    history, window = assessed.history, assessed.window
    has_years = bool(history and window)
    if section.value("biology", "resampled" if section.flag("ices") and has_years else "mean") == "mean":
        return {}, {}
    if not (history and window):
        section["biology"].fail(
            "only a stock by year and age, or one that this release of vpa saved, has years to draw"
        )
    stated = set(section)
    if "catch_weight" in stated and np.array_equal(history.landings_weight, history.catch_weight):
        stated.add("landings_weight")
    tables = history.biology_by_year(window.biology), history.fishery_by_year(window.fishery)
    biology, fishery = ({name: rows for name, rows in table.items() if name not in stated} for table in tables)
    return biology, fishery


def _replayed(section: Settings) -> tuple[dict[str, Floats], Floats | None]:
    for key in sorted(
        section.keys()
        & {"years", "replicates", "sigma", "rho", "f_cv", "f_phi", "ssb_cv", "catch_cv", "biology", "max_risk"}
    ):
        section[key].fail("a replay has its own years and deviates, and no use for this")
    table = table_of(Settings({"replay": section["replay"]}, section.place, ()), "replay")
    table.year_column()
    deviates = {
        name: table.numbers(table.need([name]), Range(-20, 20), True, name)
        for name in ("recruit_deviate", "f_error", "ssb_error")
    }
    column = table.look_for(["parent_ssb"])
    return deviates, None if column is None else table.numbers(column, NOT_NEGATIVE, True, "parent_ssb")


def _periods(section: Settings, world: World) -> tuple[slice, ...]:
    if world.starts_steady:
        return ()
    short, long = (
        section.value("short_term", most=world.years),
        section.value("long_term", -(-world.years // 2), most=world.years),
    )
    return slice(0, min(short, world.years)), slice(world.years - long, world.years)


def _usual_sweep(world: World, blim: float) -> list[float]:
    """Round steps, to well past the F at which the stock would settle under blim with its mean recruitment."""
    mean_over_curve = np.exp(world.chance.sigma**2 / 2) if world.chance.about_median else 1.0
    curve, f = world.curve.times(mean_over_curve).in_typical_year, np.geomspace(0.02, 2, 40)
    spawners = equilibrium(per_recruit_of(world.stock, curve), curve, np.r_[0, f])["spawning_biomass"]
    is_low = spawners[1:] < np.fmin(blim, 0.1 * spawners[0])
    top = min(1.4 * f[is_low.argmax() if is_low.any() else -1], 2.0)
    step = next(step for step in _ROUND_STEPS if top / step <= 40)
    return list(steps(0, step, int(np.ceil(top / step)) + 1).tolist())


def _trajectories(section: Settings, rules: Rules) -> list[int | None]:
    if "trajectories" not in section:
        return list(range(rules.size)) if "replay" in section else []
    nodes = (node for item in section["trajectories"].items() for node in item.separated())
    most = rules.size * (1 + section.flag("ices"))
    return list(dict.fromkeys(None if node.text() == "best" else node.whole(Range(1, most)) - 1 for node in nodes))
