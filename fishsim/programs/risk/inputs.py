"""The input of `risk`: any QUOTAE input, the sweeps to make of it, and its process and observation errors."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from fishsim import limits
from fishsim.errors import Notes, quoted
from fishsim.formats import STOCK_KIND
from fishsim.models.quota.inputs import NO_LIMIT, QuotaDeck
from fishsim.models.simulation.deviates import ErrorModel
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.programs.common.environment.settings import lists_series_in_order
from fishsim.programs.common.environment.words import tell_of_environment, tell_of_series_in_order
from fishsim.programs.common.error_model import read_error_model
from fishsim.programs.common.joining import Joined
from fishsim.programs.common.rule_choice import Aims, Columns, note_idle_choices, read_aims, usual_risk_measure
from fishsim.programs.common.sharing import Sharing, read_sharing
from fishsim.programs.quotae.checks import QuotaRecords, assemble, check_rule
from fishsim.programs.quotae.inputs import read_records
from fishsim.programs.quotae.settings import FOR_ANY_INPUT
from fishsim.programs.quotae.settings import SETTINGS as QUOTAE_SETTINGS
from fishsim.programs.quotae.yaml_form import RUN_FIELDS, read_quotae_section
from fishsim.programs.risk.outside_environment import OutsideEnvironment
from fishsim.programs.risk.settings import MEASURES, OVERRIDES, SWEPT
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import Range, Record
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.yaml_file import kind_of, read_yaml

_IN_THE_DECK = {setting.name for setting in QUOTAE_SETTINGS} - {setting.name for setting in FOR_ANY_INPUT}


@dataclass(frozen=True)
class RiskInput:
    deck: QuotaDeck
    errors: ErrorModel
    limit: float
    limit_is_share: bool  # of the mean spawning biomass with no fishing
    burn_in: int
    assessment_lag: int
    aims: Aims | None
    risk_measure: str
    trajectories: list[int | None]  # policies by their place in the deck's order; None for the best
    trajectory_replicates: int
    sharing: Sharing
    joined: Joined | None  # the saved stock and its curve, if the deck stands for one
    outlook: Outlook | None  # if the series come from outside the deck


def read_risk_input(source: Source, options: Settings, notes: Notes) -> RiskInput:
    section = options
    quota_source = source
    if source.is_yaml and kind_of(root := read_yaml(source, notes)) not in ("quotae", STOCK_KIND):
        section = options.under(root, "risk")
        quota_source = section["deck"].source() if "deck" in section else source
    elif "deck" in options:
        options["deck"].fail(f"the input, {source.name}, is already the deck")
    is_in_order = section.value("deviates") != "environment"
    records, outlook = _read_deck(section, source, quota_source, is_own_file=section is not options, notes=notes)
    records.runs = _swept(section, records.runs)
    deck = assemble(records, notes, series_in_order=is_in_order and not outlook)
    shortest, longest = (choose(run.years for run in deck.runs) for choose in (min, max))
    if outlook:
        outlook = outlook if is_in_order else outlook.with_every_year_drawn()
        outlook.check_covers(outlook.years(longest))
        tell_of_environment(outlook, deck.curve, outlook.years(longest), True, notes)
    else:
        years = range(deck.runs[0].first_year, deck.runs[0].first_year + longest)
        tell_of_series_in_order(deck.environment, deck.curve, years if is_in_order else None, notes)
    lengths = [len(series.rows) for name, series in deck.environment.by_variable().items() if name in deck.curve.series]
    is_capped = all(run.maximum_recruitment < NO_LIMIT for run in deck.runs)
    size = None if is_capped else sum(group.biomass for group in deck.ages) or 1.0
    errors = read_error_model(section, deck.curve, 0 if outlook else min(lengths, default=0), size, notes, outlook)
    errors = errors._replace(assessment_cv=section.value("assessment_cv"))
    _check_size(section, deck, errors.replicates, len(outlook.climates) if outlook else 1)
    limit = section.get("limit") or Node(section.value("limit"), source.place, notes)
    is_share = limit.text().endswith("%")
    chosen = (
        [_policy(node, deck) for item in section["trajectories"].items() for node in item.separated()]
        if "trajectories" in section
        else []
    )
    exported = min(section.value("trajectory_replicates"), errors.replicates)
    limits.enforce(
        section.place_of("trajectories"), len(chosen) * exported * longest, limits.ANNUAL_ROWS, "rows of trajectories"
    )
    note_idle_choices(section, outlook)
    measure = MEASURES[section.value("risk_measure", usual_risk_measure(outlook))]
    return RiskInput(
        deck=deck,
        errors=errors,
        limit=limit.like(limit.text()[:-1]).number(Range(0, 100)) / 100
        if is_share
        else limit.number(section.bounds("limit")),
        limit_is_share=is_share,
        burn_in=section.value("burn_in", most=shortest - 1),
        assessment_lag=section.value("assessment_lag"),
        aims=read_aims(section, measure, Columns("mean_yield", "yield_p50", "yield_change")),
        risk_measure=measure,
        trajectories=list(dict.fromkeys(chosen)),
        trajectory_replicates=exported,
        sharing=read_sharing(section),
        joined=records.joined,
        outlook=outlook,
    )


def _read_deck(
    section: Settings, source: Source, quota_source: Source, is_own_file: bool, notes: Notes
) -> tuple[QuotaRecords, Outlook | None]:
    """`environment` is the deck's if it lists series in order, and otherwise it names files."""
    is_in_order = section.value("deviates") != "environment"
    without = {key: node for key, node in section.items() if key != "environment"}
    apart = Settings(without, section.place, section.declared.values())
    of_deck, of_outside = (section, apart) if lists_series_in_order(section) else (apart, section)
    outside = OutsideEnvironment(of_outside, Node(source.name, source.place, notes))
    if is_own_file and quota_source is source:
        return read_quotae_section(of_deck, is_in_order, True, outside), outside.outlook
    if "deck" in section:
        for key in of_deck.keys() & _IN_THE_DECK:
            section[key].fail("this belongs in the deck")
    own = {one.name: section[one.name] for one in QUOTAE_SETTINGS if one.name in of_deck.keys() - {"sigma"}}
    records = read_records(
        quota_source, Settings(own, source.place, QUOTAE_SETTINGS), notes, is_in_order, True, outside
    )
    return records, outside.outlook


def _check_size(section: Settings, deck: QuotaDeck, replicates: int, scenarios: int) -> None:
    sizes = {"replicates": replicates, "years": max(run.years for run in deck.runs)}
    section.limit_job(sizes, limits.REPLICATE_YEARS, "replicates x years", ["replicates", "years"])
    work = {"replicates": replicates, "policy-years": sum(run.policy_count * run.years for run in deck.runs)}
    if scenarios > 1:
        work["scenarios"] = scenarios
    keys = ["replicates", "years", "quota_proportion_count", *(one.name for one in SWEPT)]
    section.limit_job(work, limits.SIMULATED_STOCK_YEARS, "stock-years", keys)


def _swept(section: Settings, runs: list[Record]) -> list[Record]:
    """A run for each combination of the swept values. Those with crossed levels are left out."""
    fields = {field.name: field for field in RUN_FIELDS}
    choices = {one.name: section[one.name].separated() for one in SWEPT if one.name in section}
    choices |= {one.name: [section[one.name]] for one in OVERRIDES if one.name in section}
    sizes = {"in the deck": len(runs), "combinations of swept values": math.prod(map(len, choices.values()))}
    section.limit_job(sizes, limits.RUNS, "runs", [one.name for one in SWEPT])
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
