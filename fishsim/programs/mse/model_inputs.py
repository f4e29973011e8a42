"""The operating model of `mse`, from its settings: where it starts, for how long it runs, and what varies."""

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock, StockDraws
from fishsim.models.simulation.deviates import ErrorModel
from fishsim.models.simulation.future_recruits import unbiased_rho
from fishsim.models.simulation.last_recruits import LastRecruits, last_recruits
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.programs.common.environment.outlook import Outlook, with_calendar
from fishsim.programs.common.environment.words import tell_of_environment
from fishsim.programs.common.joining import Joined, starting_draws
from fishsim.programs.common.start_error import with_start_error
from fishsim.programs.common.stock_settings import note_unused_numbers
from fishsim.programs.mse.given_curve import curve_with_outlook
from fishsim.programs.mse.recruitment import Recruitment, read_recruitment
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.tables.opening import table_of

LENGTH_SETTINGS = ("years", "rebuild_by", "burn_in", "replay")
FROM_TODAY = ("assessment", "rebuild_by", "first_catch", "replay", "short_term", "long_term")
_LASTING_RHO = 0.3
_LONG_RUN = 100  # years; a shorter run starts from today
_STEADY_YEARS = 200
_NEAR_YEARS = 20
_YEARS_AFTER_BURN_IN = 50
_ICES_F_CV = 0.212
_ICES_F_PHI = 0.423
_SET_BY_REPLAY = {"years", "replicates", "sigma", "rho", "f_cv", "f_phi", "ssb_cv", "catch_cv", "biology", "max_risk"}


def read_operating_model(
    section: Settings, assessed: AssessedStock, notes: Notes
) -> tuple[OperatingModel, Recruitment, Outlook | None]:
    """The model has the first of any scenarios."""
    given = curve_with_outlook(section, assessed.stock)
    outlook = given.outlook if given else None
    is_today = _starts_today(section, assessed.stock, bool(outlook and outlook.changes_with_time))
    if is_today and not assessed.history:
        assessed = assessed._replace(stock=with_calendar(assessed.stock, outlook, section))
    history = assessed.history
    is_ices = section.flag("ices")
    replayed: dict[str, Floats] = {}
    parent_ssb = None
    if "replay" in section:
        replayed, parent_ssb = _replayed(section)
        years = len(replayed["recruit_deviate"])
    else:
        years = section.value("years", _usual_years(section, assessed.stock, is_today, outlook))
    _check_length(section, years)

    if given and outlook:
        outlook = _for_this_run(section, outlook, is_today, years)
        given = given._replace(outlook=outlook)
        tell_of_environment(outlook, given.curve, outlook.years(years) if is_today else None, True, notes)
    recruitment = read_recruitment(section, assessed, given, years, notes)
    if is_today:
        recruitment = _with_unbiased_rho(recruitment)
    joined = recruitment.joined
    stock = joined.stock
    if parent_ssb is not None:
        stock = stock._replace(recent_spawners=tuple(parent_ssb[: joined.lag]))
    if is_today and len(stock.recent_spawners) < joined.lag - (0 if stock.assumed_ages else 1):
        first_known = stock.year - len(stock.recent_spawners)
        notes.note(None, f"the SSB before {first_known} is not known, so its recruits are those of that year's SSB")
    if not is_today:
        note_unused_numbers(section, stock, notes)
    biology_years, fishery_years = _years_to_draw(section, assessed)
    draws = starting_draws(with_start_error(assessed, section), stock) if is_today else None
    model = OperatingModel(
        stock,
        joined.curve,
        recruitment.errors,
        years,
        _typical_recruits(section, history, joined),
        starts_steady=not is_today,
        start_draws=draws,
        biology_years=biology_years,
        fishery_years=fishery_years,
        environment=recruitment.environment,
        climate=outlook.climates[0] if outlook else None,
        f_cv=section.value("f_cv", _ICES_F_CV if is_ices else 0.0),
        f_phi=section.value("f_phi", _ICES_F_PHI if is_ices else 0.0),
        ssb_cv=section.value("ssb_cv"),
        assessment_lag=0 if "assessment" in section else section.value("assessment_lag", 0),
        last_f_at_age=history.f[-1, -len(stock.ages) :] if history and is_today else None,
        past_biomass=(history.spawning_biomass(), history.total_biomass()) if history and is_today else None,
        previous_catch=section.value(
            "previous_catch", _last_catch(history) if is_today or _may_read_last_catch(section) else 0.0
        ),
        first_catch=section.value("first_catch"),
        replayed=replayed,
        survival_sigma=_survival_sigma(section, assessed, notes) if is_today else None,
        last_recruits=_last_recruits(section, history, draws, recruitment, outlook, stock, notes) if is_today else None,
    )
    return model, recruitment, outlook


def _for_this_run(section: Settings, outlook: Outlook, is_today: bool, years: int) -> Outlook:
    """A replay has one replicate, whose environment has no scatter."""
    if "replay" in section:
        outlook = outlook.where(has_scatter=False)
    if not is_today:
        outlook = outlook.in_steady_state()
    elif section.value("deviates") == "environment":
        outlook = outlook.with_every_year_drawn()
    outlook.check_covers(outlook.years(years))
    return outlook


def _may_read_last_catch(section: Settings) -> bool:
    """Whether a rule of the user's own needs one to begin with."""
    nodes = section["rule"].items() if "rule" in section else []
    return any(node.function or "last_catch" in node.text().lower() for node in nodes)


def _with_unbiased_rho(recruitment: Recruitment) -> Recruitment:
    """From today, the bootstrap's rho sets how soon a poor run ends. A steady state keeps it as EqSim has it."""
    if not (recruitment.errors.rho_by_draw and recruitment.pairs):
        return recruitment
    years = len(recruitment.pairs.ssb)

    def corrected(errors: ErrorModel) -> ErrorModel:
        rho = unbiased_rho(np.array(errors.rho_by_draw), years)
        return errors._replace(rho=float(rho.mean()), rho_by_draw=tuple(rho.tolist()))

    alone = {model: corrected(errors) for model, errors in recruitment.alone.items()}
    return recruitment._replace(errors=corrected(recruitment.errors), alone=alone)


def _survival_sigma(section: Settings, assessed: AssessedStock, notes: Notes) -> Floats | None:
    """Full feedback has its own, and a replay has none."""
    if section.keys() & {"assessment", "replay"}:
        return None
    if "survival_cv" in section:
        sigma = np.full(len(assessed.stock.ages) - 1, section.value("survival_cv"))
        return sigma if sigma.any() else None
    errors = assessed.method.forecast_errors() if assessed.method else None
    if errors is None:
        return None
    notes.note(
        None, f"the true stock has the fit's process error in survival, with a sigma of up to {errors[0][1:].max():.2g}"
    )
    return errors[0][1:]


def _last_recruits(
    section: Settings,
    history: History | None,
    draws: StockDraws | None,
    recruitment: Recruitment,
    outlook: Outlook | None,
    stock: Stock,
    notes: Notes,
) -> LastRecruits | None:
    """None where recruitment has no memory, or the last deviation is not known."""
    errors = recruitment.errors
    if not (errors.rho or errors.rho_by_draw) or not (errors.sigma or errors.residuals):
        return None
    last = last_recruits(stock, history, draws, recruitment.joined.lag)
    if last and last.parents > 0:
        climate = outlook.as_observed if outlook else None
        is_observed = climate and climate.is_observed(climate.first_year - last.years_ago - recruitment.joined.lag)
        if is_observed or not recruitment.joined.curve.series:
            return last
    remark = "the last year class's deviation from the curve is not known, so the deviations start afresh"
    if abs(errors.rho) < _LASTING_RHO:
        notes.note(None, remark)
    else:
        effect = f"with a rho of {errors.rho:.2g}, the first years' risk is too low if recruitment has lately been poor"
        notes.warn(section.place_of("rho"), f"{remark}; {effect}, so judge the rules by later years, with --burn-in")
    return None


def _starts_today(section: Settings, stock: Stock, has_changing_climate: bool) -> bool:
    needing_today = [key for key in FROM_TODAY if key in section]
    if has_changing_climate:
        key = "environment_trend" if "environment_trend" in section else "environment"
        if section.flag("ices") or section.value("start") == "steady":
            problem = "a steady state needs a climate that does not change with time"
            section[key].fail(f"{problem}; give --environment-shift for the level that it reaches")
        needing_today.append(key)
    has_numbers = not np.isnan(stock.number).any()
    is_short = any(section.value(key) < _LONG_RUN for key in ("years", "burn_in") if key in section)
    usual = "today" if needing_today or (is_short and has_numbers and not section.flag("ices")) else "steady"
    if section.flag("ices") and section.value("start") == "today" and not needing_today:
        doubt = "this has no effect, since ICES's reference points are those of a steady state"
        section["start"].notes.warn(section["start"].place, f"{doubt}; for the years just ahead, leave out --ices")
        return False
    if section.value("start", usual) == "steady":
        if needing_today:
            section[needing_today[0]].fail("this needs a start from today")
        return False
    if not has_numbers:
        key = needing_today[0] if needing_today else "start"
        section[key].fail("a start from today needs the stock's number at each age")
    return True


def _usual_years(section: Settings, stock: Stock, is_today: bool, outlook: Outlook | None) -> int:
    burn_in: int = section.value("burn_in", 0)
    if not is_today:
        return max(_STEADY_YEARS, burn_in + _YEARS_AFTER_BURN_IN)
    if outlook and outlook.last_year:
        return max(min(outlook.last_year + 1 - outlook.climates[0].first_year, _LONG_RUN), 2)
    years_to_rebuild: int = section.value("rebuild_by", stock.year) + 1 - stock.year
    return max(_NEAR_YEARS, years_to_rebuild, 2 * burn_in)


def _check_length(section: Settings, years: int) -> None:
    section.limit_job({"years": years}, limits.YEARS, "years to simulate", LENGTH_SETTINGS)
    if "replay" not in section:
        sizes = {"replicates": section.value("replicates"), "years": years}
        section.limit_job(sizes, limits.REPLICATE_YEARS, "replicates x years", ["replicates", *LENGTH_SETTINGS])


def _typical_recruits(section: Settings, history: History | None, joined: Joined) -> float:
    past_mean = history.number[:, 0].mean() if history else None
    for recruits in (past_mean, joined.stock.recruits, joined.settled["r0"], joined.stock.number[0]):
        if recruits and 0 < recruits < np.inf:
            return float(recruits)
    problem = "the curve sets the stock no steady size, and the stock gives no numbers to start from"
    raise InputError(section.place_of("recruitment"), problem)


def _last_catch(history: History | None) -> float:
    if history is None:
        return 0.0
    estimated = history.number[-1] * exploitation_rate(history.f[-1], history.m[-1])  # for any age that is missing
    return float(
        np.where(np.isnan(history.catch_number[-1]), estimated, history.catch_number[-1]) @ history.catch_weight[-1]
    )


def _years_to_draw(section: Settings, assessed: AssessedStock) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Biology and fishery by year. A quantity that the settings give by age is not drawn."""
    history = assessed.history
    window = assessed.window
    usual = "resampled" if section.flag("ices") and history and window else "mean"
    if section.value("biology", usual) == "mean":
        return {}, {}
    if not (history and window):
        section["biology"].fail(
            "only a stock by year and age, or one that this release of vpa saved, has years to draw"
        )
    stated = set(section)
    if "catch_weight" in stated and np.array_equal(history.landings_weight, history.catch_weight):
        stated.add("landings_weight")
    biology = history.biology_by_year(window.biology)
    fishery = history.fishery_by_year(window.fishery)
    return (
        {name: rows for name, rows in biology.items() if name not in stated},
        {name: rows for name, rows in fishery.items() if name not in stated},
    )


def _replayed(section: Settings) -> tuple[dict[str, Floats], Floats | None]:
    """The deviates by year, and the SSB that bore each year's recruits, if that is given."""
    for key in sorted(section.keys() & _SET_BY_REPLAY):
        section[key].fail("a replay has its own years and deviates, and no use for this")
    table = table_of(Settings({"replay": section["replay"]}, section.place, ()), "replay")
    table.year_column()
    deviates = {
        name: table.numbers(table.need([name]), Range(-20, 20), True, name)
        for name in ("recruit_deviate", "f_error", "ssb_error")
    }
    column = table.look_for(["parent_ssb"])
    if column is None:
        return deviates, None
    return deviates, table.numbers(column, NOT_NEGATIVE, True, "parent_ssb")
