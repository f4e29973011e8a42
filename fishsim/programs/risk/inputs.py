"""The input of `risk`: any QUOTAE input, the sweeps to make of it, and the part that chance plays."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, quoted
from fishsim.models.population.recruitment import SPAWNERS, TOTAL_BIOMASS
from fishsim.models.quota.inputs import NO_LIMIT, QuotaDeck
from fishsim.models.simulation.histories import Chance
from fishsim.programs.quotae.checks import QuotaRecords, assemble, check_rule
from fishsim.programs.quotae.deck import read_quotae_cards
from fishsim.programs.quotae.yaml_form import QUOTAE_KEYS, SETTINGS, quotae_settings, read_quotae_section
from fishsim.readers.fields import NOT_NEGATIVE, Range, Record
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.curve import read_curve
from fishsim.readers.yaml_file import kind_of, read_yaml, top_section

_SWEPT = ("lower_quota_level", "upper_quota_level", "lower_quota_proportion")
_OVERRIDES = (
    "years",
    "maximum_recruitment",
    "first_quota_proportion",
    "quota_proportion_step",
    "quota_proportion_count",
)
_KEYS = (
    *("deck", "sigma", "rho", "replicates", "seed", "limit", "burn_in", "deviates", "block", "parameter_draws"),
    *("assessment_cv", "catch_cv", "max_risk", "risk_measure", "trajectories", "trajectory_replicates"),
    *("workers", "chunk_size", *_SWEPT, *_OVERRIDES),
)
_MOST_REPLICATE_YEARS = 10_000_000
_MOST_STOCK_YEARS = 100_000_000_000
_CV = Range(0, 5)

Draws = Mapping[str, tuple[float, ...]]


@dataclass(frozen=True)
class RiskInput:
    deck: QuotaDeck
    chance: Chance
    limit: float
    limit_is_share: bool  # of the mean spawning biomass with no fishing
    burn_in: int
    max_risk: float | None
    risk_measure: str
    trajectories: list[int | None]  # policies by their place in the deck's order; None for the best
    trajectory_replicates: int
    workers: int | None
    chunk_size: int | None
    scheduler: Node | None


def read_risk_input(source: Source, options: Mapping[str, Node], notes: Notes) -> RiskInput:
    section, given = Section(options, source.place), source
    if source.is_yaml and kind_of(root := read_yaml(source, notes)) not in ("quotae", "stock"):
        section = top_section(root, "risk", (*QUOTAE_KEYS, *_KEYS))
        section.update(options)
        given = section["deck"].source() if "deck" in section else source
    deviates = section.choice("deviates", ("lognormal", "residuals", "environment"), "lognormal")
    records = _records(
        section,
        given,
        given is source and section.keys() & {"ages", "stock"} != set(),
        deviates != "environment",
        notes,
    )
    records.runs = _swept(section, records.runs)
    deck = assemble(records, notes, series_in_order=deviates != "environment")
    chance = _chance(section, deck, deviates, notes)
    shortest, longest = (choose(run.years for run in deck.runs) for choose in (min, max))
    place = section.place_of("replicates")
    limits.enforce(place, chance.replicates * longest, _MOST_REPLICATE_YEARS, "replicates x years")
    work = chance.replicates * sum(run.policy_count * run.years for run in deck.runs)
    limits.enforce(place, work, _MOST_STOCK_YEARS, "stock-years")
    limit = section.get("limit") or Node("20%", source.place, notes)
    is_share = limit.text().endswith("%")
    chosen = (
        [_policy(node, deck) for item in section["trajectories"].items() for node in item.separated()]
        if "trajectories" in section
        else []
    )
    exported = min(section.whole("trajectory_replicates", 100, Range(1)), chance.replicates)
    limits.enforce(
        section.place_of("trajectories"), len(chosen) * exported * longest, limits.ANNUAL_ROWS, "rows of trajectories"
    )
    return RiskInput(
        deck=deck,
        chance=chance,
        limit=limit.like(limit.text()[:-1]).number(Range(0, 100)) / 100 if is_share else limit.number(Range(0, 1e30)),
        limit_is_share=is_share,
        burn_in=section.whole("burn_in", 0, Range(0, shortest - 1)),
        max_risk=section.number("max_risk", None, Range(0, 1)),
        risk_measure="risk_" + section.choice("risk_measure", ("per_year", "ever"), "per_year"),
        trajectories=list(dict.fromkeys(chosen)),
        trajectory_replicates=exported,
        workers=section.whole("workers", None, Range(1, 256)),
        chunk_size=section.whole("chunk_size", None, Range(1)),
        scheduler=options.get("scheduler"),  # never from a file, which could then send work anywhere
    )


def _records(section: Section, given: Source, inline: bool, series_in_order: bool, notes: Notes) -> QuotaRecords:
    if inline:
        return read_quotae_section(section, series_in_order)
    for key in section.keys() & set(QUOTAE_KEYS) - {"recruitment", "title", "units"}:
        section[key].fail("this belongs in the deck" if "deck" in section else "ages or stock is missing")
    own = {key: section[key] for key in ("recruitment", "title", "units") if key in section}
    if given.is_yaml:
        return read_quotae_section(quotae_settings(given, "quotae", QUOTAE_KEYS, own, notes), series_in_order)
    records = read_quotae_cards(given, notes)
    records.title, records.units = section.line("title", None), section.line("units", None)
    if "recruitment" in own:
        records.curve, records.curve_place = (
            read_curve(own["recruitment"], records.environment),
            own["recruitment"].place,
        )
    return records


def _swept(section: Section, runs: list[Record]) -> list[Record]:
    """A run for each combination of the swept values. Those with crossed levels are left out."""
    fields = {field.name: field for field in SETTINGS}
    choices = {
        key: section[key].separated() if key in _SWEPT else [section[key]]
        for key in (*_SWEPT, *_OVERRIDES)
        if key in section
    }
    limits.enforce(
        section.place, len(runs) * int(np.prod([len(nodes) for nodes in choices.values()])), limits.RUNS, "runs"
    )
    swept = []
    for run, nodes in product(runs, product(*choices.values())):
        record = Record().include(run)
        for key, node in zip(choices, nodes, strict=True):
            record.put(fields[key], node.whole() if fields[key].decimals is None else node.number(), node.place)
        if "lower_quota_level" in choices and "upper_quota_level" not in choices:
            record["upper_quota_level"] = max(record["upper_quota_level"], record["lower_quota_level"])
        if record["upper_quota_level"] >= record["lower_quota_level"] or "upper_quota_level" not in choices:
            record["annual_output"] = 0
            check_rule(record)
            swept.append(record)
    return swept or section["upper_quota_level"].fail("every upper level is below the lower quota level")


def _chance(section: Section, deck: QuotaDeck, deviates: str, notes: Notes) -> Chance:
    scatter, place = deck.curve.scatter, section.place_of("deviates")
    if deviates == "residuals":
        if not (scatter and scatter.residuals):
            raise InputError(place, "residuals come from a saved fit; give one with --recruitment")
        for key in section.keys() & {"sigma", "rho"}:
            section[key].fail("this has no use when residuals are resampled")
    elif deviates == "environment" and not deck.curve.series:
        raise InputError(place, "the recruitment curve has no environmental terms to resample")
    elif deviates == "lognormal" and "sigma" not in section and not scatter:
        raise InputError(section.place, "say how much recruitment varies, with --sigma, or give a saved fit")
    sigma = section.number("sigma", scatter.sigma if scatter else 0.0, Range(0, 5))
    draws = scatter.draws if scatter else {}
    if section.flag("parameter_draws") and not draws:
        section["parameter_draws"].fail("the curve has none; fit it with --bootstrap and --save")
    lengths = [len(deck.environment.by_variable()[name].rows) for name in deck.curve.series]
    if "block" in section and deviates == "lognormal":
        notes.warn(section["block"].place, "this has no effect on lognormal deviates")
    return Chance(
        replicates=section.whole("replicates", 1000, Range(1)),
        seed=section.whole("seed", 0, NOT_NEGATIVE),
        sigma=sigma,
        rho=section.number("rho", scatter.rho if scatter else 0.0, Range(above=-1, below=1)),
        about_median=bool(scatter and scatter.predicts_median),
        residuals=scatter.residuals if scatter and deviates == "residuals" else (),
        environment_years=min(lengths) if deviates == "environment" else 0,
        block=section.whole("block", 5, Range(1, limits.YEARS)),
        assessment_cv=section.number("assessment_cv", 0.0, _CV),
        catch_cv=section.number("catch_cv", 0.0, _CV),
        draws=_bounded(draws, deck, section, notes) if section.flag("parameter_draws", sigma > 0) else {},
    )


def _bounded(draws: Draws, deck: QuotaDeck, section: Section, notes: Notes) -> Draws:
    """Without RMAX, leave out the draws under which a stock would grow for ever."""
    if not draws or all(run.maximum_recruitment < NO_LIMIT for run in deck.runs):
        return draws
    sizes = np.array([[1e4], [1e5]]) * (sum(group.biomass for group in deck.ages) or 1)
    values: dict[str, Any] = {**dict.fromkeys(deck.curve.series, 0.0), **deck.curve.parameters}
    values |= {name: np.array(drawn) for name, drawn in draws.items()} | {SPAWNERS: sizes, TOTAL_BIOMASS: sizes}
    large, larger = deck.curve.form.evaluate(values) / sizes
    kept = (larger < large) | (larger == 0)
    if kept.all() or not kept.any():
        return draws
    notes.warn(
        section.place_of("recruitment"),
        f"{(~kept).sum()} of the {len(kept)} bootstrap draws set no limit to the stock, and are left out; "
        "--maximum-recruitment keeps them, under a cap",
    )
    return {name: tuple(np.array(drawn)[kept].tolist()) for name, drawn in draws.items()}


def _policy(node: Node, deck: QuotaDeck) -> int | None:
    parts = node.text().split(":")
    if parts == ["best"]:
        return None
    if len(parts) not in (2, 3):
        node.fail(f"{quoted(node.text())} is not best, AGE:PROPORTION or RUN:AGE:PROPORTION")
    number = node.like(parts[0]).whole(Range(1, len(deck.runs))) if len(parts) == 3 else 1
    run = deck.runs[number - 1]
    row = node.like(parts[-2]).whole(Range(run.first_age, run.last_age_at_recruitment)) - run.first_age
    matches = np.flatnonzero(np.isclose(run.quota_proportions, node.like(parts[-1]).number(), rtol=0, atol=1e-9))
    if not len(matches):
        node.fail(f"run {number} has the quota proportions {', '.join(f'{p:g}' for p in run.quota_proportions[:30])}")
    return sum(one.policy_count for one in deck.runs[: number - 1]) + row * run.shape[1] + int(matches[0])
