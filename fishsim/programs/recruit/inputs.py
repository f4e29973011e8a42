"""The input of `recruit`: a table of spawners and recruits, its environment, and what to fit."""

import re
from dataclasses import dataclass

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import InputError, Notes, in_runs, listing, quoted
from fishsim.formats import STOCK_KIND
from fishsim.models.fitting.curve_fitting import Observations
from fishsim.models.fitting.forward_test import FEWEST_PREDICTED
from fishsim.models.population.environment import Term
from fishsim.models.population.recruitment import FORMS, parameter_names
from fishsim.programs.recruit.pairs import Pairs, read_data, read_pairs
from fishsim.programs.recruit.terms import has_months, months_of, observed_series, read_spawners_by_age, read_terms
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.idle import account_for_years
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.table import DataTable

_MOST_DRAWN_CASES = 200_000_000
# For the test on later years:
_FEWEST_TO_FIT = 5  # years before the first prediction, besides one for each term
_USUAL_TO_FIT = 10
_MOST_TESTED = 500


@dataclass(frozen=True)
class RecruitInput:
    title: str
    names: tuple[str, str]  # of the columns of spawners and recruits
    data: Observations  # with every candidate term
    fitted: Bools  # the rest are held out
    models: list[str]
    lognormal: bool
    transformed: bool
    lag: int
    spawning_lag: int | None  # years from spawning to recruitment, where the input tells
    recruit_age: int | None
    units: str | None
    recruits_in: str | None  # numbers or biomass, where the input tells
    stepwise: bool
    max_terms: int
    is_max_terms_stated: bool
    terms: dict[str, Term]  # how each candidate is made
    prorated: set[str]
    first_tested: int | None  # of the rows that are fitted, the first to be predicted from those before it
    months: dict[str, Floats]  # [row, month] for each series
    spawners_by_age: dict[int, Floats]
    periods: list[tuple[int, int]]
    bootstrap: int
    seed: int
    spawners_per_recruit: float | None


def read_recruit_input(source: Source, options: Settings, notes: Notes) -> RecruitInput:
    section = read_settings(source, options, "recruit", "data", notes, STOCK_KIND)
    pairs = read_pairs(section, read_data(section, notes))
    table = pairs.table
    years = pairs.years
    spawners = pairs.spawners
    recruits = pairs.recruits
    columns = pairs.spawner_column, pairs.recruit_column
    if not pairs.has_years:
        for key in sorted(section.keys() & {"years", "hold_out", "periods", "environment", "test_from"}):
            section[key].fail("this needs a column of years in the table; name it with --year")

    by_age = read_spawners_by_age(section, table)
    series = observed_series(section)
    candidates = read_terms(section, table, series, years, by_age)
    terms = {name: candidate.by_row for name, candidate in candidates.items()}
    fitted = _within(section, "years", years, True)
    held = _within(section, "hold_out", years, False)
    whole = ~np.isnan([spawners, recruits, *terms.values()]).any(axis=0)
    fitted &= ~_left_out_as_provisional(section, pairs, fitted & whole & ~held, notes)
    if not (fitted & whole).any():
        needed = {table.header[columns[0]]: spawners, table.header[columns[1]]: recruits, **terms}
        rarest, count = min(
            ((name, (~np.isnan(v[fitted])).sum()) for name, v in needed.items()), key=lambda pair: pair[1]
        )
        raise InputError(
            table.place(), f"no row has every value that the fit needs; {quoted(rarest)} is in only {count}"
        )
    too_young = 0 if pairs.lag else pairs.recruit_age or 0  # a summary's last year classes have not yet been seen
    unborn = np.isnan(recruits) & (years > years.max() - too_young)
    if (lost := np.flatnonzero((fitted | held) & ~whole & ~unborn)).size:
        numbers = listing(table.rows[row].number for row in lost)
        notes.note(
            table.place(),
            f"{len(lost)} row(s) that lack spawners, recruits or a term are left out: {numbers}",
        )
    rows = np.flatnonzero((fitted | held) & whole)
    rows = rows[np.argsort(years[rows], kind="stable")]
    data = Observations(spawners, recruits, terms, years if pairs.has_years else None).select(rows)

    chosen = section.value("model")
    stepwise = section.value("stepwise", "term" not in section) and bool(terms)
    inputs = RecruitInput(
        title=section.value("title", _stated(table, "title") or table.name),
        names=(table.header[columns[0]], table.header[columns[1]]),
        data=data,
        fitted=~held[rows],
        models=list(FORMS) if "all" in chosen else list(dict.fromkeys(chosen)),
        lognormal=section.value("error") == "lognormal",
        transformed=section.value("transformed"),
        lag=pairs.lag,
        spawning_lag=pairs.spawning_lag,
        recruit_age=pairs.recruit_age,
        units=section.value("units", _stated(table, "units")),
        recruits_in=_measure(section, table, columns[1]),
        stepwise=stepwise,
        max_terms=section.value("max_terms", usual_max_terms(int((~held[rows]).sum()))),
        is_max_terms_stated="max_terms" in section,
        terms={name: candidate.term for name, candidate in candidates.items()},
        prorated={name for name, candidate in candidates.items() if candidate.is_prorated},
        first_tested=_first_tested(section, data.select(~held[rows]), stepwise),
        months={name: months_of(one, years[rows]) for name, one in series.items() if has_months(one)},
        spawners_by_age={age: values[rows] for age, values in by_age.items()},
        periods=section.value("periods"),
        bootstrap=section.value("bootstrap"),
        seed=section.value("seed"),
        spawners_per_recruit=section.value("spawners_per_recruit"),
    )
    limits.enforce(section.place_of("bootstrap"), inputs.bootstrap * len(data), _MOST_DRAWN_CASES, "refits x cases")
    _check(inputs, table, columns, (rows, pairs.recruit_rows[rows]))
    _note_idle_settings(section, inputs)
    if pairs.has_years:
        _note_other_years(pairs, rows, fitted | held)
        for name, one in series.items():
            account_for_years(notes, f"the series {name}", one, years[rows].tolist())
    return inputs


def usual_max_terms(years: int) -> int:
    return max(1, years // 10)


def _first_tested(section: Settings, fitted: Observations, stepwise: bool) -> int | None:
    """None where there are no terms, or too few years or too many."""
    if not fitted.terms:
        section.note_no_effect("without --environment or --term", "test_from")
        return None
    fewest = _FEWEST_TO_FIT + (1 if stepwise else len(fitted.terms))
    last = len(fitted) - FEWEST_PREDICTED
    if "test_from" not in section:
        first = max(fewest, _USUAL_TO_FIT, len(fitted) // 3)
        return first if first <= last and len(fitted) <= _MOST_TESTED else None
    assert fitted.years is not None
    if last < fewest:
        section["test_from"].fail(f"the test needs {fewest + FEWEST_PREDICTED} years, and there are {len(fitted)}")
    year = section.value("test_from")
    if not fitted.years[fewest] <= year <= fitted.years[last]:
        allowed = f"{fitted.years[fewest]} to {fitted.years[last]}"
        section["test_from"].fail(f"give a year from {allowed}, which leaves enough years to fit and to predict")
    first = int(np.searchsorted(fitted.years, year))
    limits.enforce(section["test_from"].place, len(fitted) - first, _MOST_TESTED, "years to predict")
    return first


def _note_idle_settings(section: Settings, inputs: RecruitInput) -> None:
    if not inputs.bootstrap:
        section.note_no_effect("without --bootstrap", "seed")
    if not inputs.data.terms:
        section.note_no_effect("without --environment or --term", "stepwise", "max_terms")
    elif not inputs.stepwise:
        section.note_no_effect("without --stepwise", "max_terms")
    if not (inputs.prorated or inputs.periods):
        section.note_no_effect("without a prorated term or --periods", "biomass_by_age", "maturity")


def _note_other_years(pairs: Pairs, rows: Ints, wanted: Bools) -> None:
    """`rows` are those that are paired. Other `wanted` rows lack a value, and are named for that."""
    table, years = pairs.table, pairs.years
    spawning = set(years[~wanted].tolist()) - set(years[wanted].tolist())
    if pairs.lag:
        if recruiting := set(years.tolist()) - set((years[rows] + pairs.lag).tolist()):
            table.notes.note(table.place(column=pairs.recruit_column), f"{in_runs(recruiting)} are left out")
        if spawning:
            table.notes.note(table.place(column=pairs.spawner_column), f"{in_runs(spawning)} are left out")
    elif spawning:
        table.notes.note(table.place(), f"the rows of {in_runs(spawning)} are left out")


def _left_out_as_provisional(section: Settings, pairs: Pairs, fitted: Bools, notes: Notes) -> Bools:
    """The year classes that `vpa` marks as hanging on its terminal F, if the user wants them left out."""
    table, column = pairs.table, pairs.table.look_for(["provisional"])
    if column is None:
        if section.flag("omit_provisional"):
            section["omit_provisional"].fail("this needs the column provisional, which the summary of vpa has")
        return np.zeros(len(fitted), dtype=bool)
    table.used.add(column)
    marked = fitted & [cells[column].lower() in ("true", "yes", "1") for _, cells in table.rows]
    if section.flag("omit_provisional"):
        if marked.sum() > max(fitted.sum() - 3, 0):
            problem = f"{marked.sum()} of the {fitted.sum()} year classes are provisional, which leaves too few"
            section["omit_provisional"].fail(f"{problem}; run vpa with settings that converge")
        return marked
    if marked.any() and "omit_provisional" not in section:
        doubt = f"{marked.sum()} of the {fitted.sum()} year classes ({listing(pairs.years[marked], 5)}) are provisional"
        advice = "give --omit-provisional" if marked.sum() < fitted.sum() / 2 else "run vpa with settings that converge"
        effect = table.look_for(["terminal_f_effect"])  # which is empty where surveys gave that F
        is_untuned = effect is not None and any(cells[effect] for _, cells in table.rows)
        why = "half the terminal F would change each by over 20%" if is_untuned else "each rests on one value or none"
        notes.warn(table.place(), f"{doubt}: {why}; {advice}")
    return np.zeros(len(fitted), dtype=bool)


def _stated(table: DataTable, name: str) -> str | None:
    """What a column of this name says in every row, as those of the summary of `vpa` do."""
    column = table.look_for([name])
    stated = set() if column is None else {cells[column] for _, cells in table.rows}
    return stated.pop() or None if len(stated) == 1 else None


def _measure(section: Settings, table: DataTable, column: int) -> str | None:
    if "recruits_in" in section:
        return str(section.value("recruits_in"))
    name = plain_name(table.header[column])
    if re.search("biomass|weight", name):
        return "biomass"
    return "numbers" if "number" in name or table.look_for(["recruit_biomass"]) is not None else None


def _within(section: Settings, key: str, years: Ints, default: bool) -> Bools:
    if key not in section:
        return np.full(len(years), default)
    first, last = section.value(key)
    inside: Bools = (years >= first) & (years <= last)
    return inside if inside.any() else section[key].fail(f"the table's years are {years.min()} to {years.max()}")


def _check(inputs: RecruitInput, table: DataTable, columns: tuple[int, int], rows: tuple[Ints, Ints]) -> None:
    data = inputs.data
    in_logs = inputs.lognormal or inputs.transformed or bool(inputs.months or inputs.periods or data.terms)
    needs_logs = (in_logs or any("cushing" in m or "clark" in m for m in inputs.models), in_logs)
    for values, column, source_rows, logged in zip(
        (data.spawners, data.recruits), columns, rows, needs_logs, strict=True
    ):
        for row in np.flatnonzero((values == 0) & logged)[:1]:
            advice = "leave the row out"
            if inputs.lognormal and column == columns[1]:
                advice += ", or use --error additive"
            raise InputError(
                table.place(source_rows[row], column), f"0 has no logarithm, which this fit needs; {advice}"
            )
    fitted = data.select(inputs.fitted)
    count = max(len(parameter_names(model)) for model in inputs.models) + (0 if inputs.stepwise else len(data.terms))
    usable = int(((fitted.spawners > 0) & (fitted.recruits > 0)).sum())
    if usable <= count:
        raise InputError(table.place(), f"{usable} usable row(s) are too few to fit {count} parameters")
    if not np.ptp(fitted.spawners):
        raise InputError(table.place(column=columns[0]), "the spawners are constant, so they can explain nothing")
    for name, values in fitted.terms.items():
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            raise InputError(table.place(), f"the term {name} is constant, so it can explain nothing")
