"""The catch and the surveys as one table of log values, [year, cell], with what the model predicts of each."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.indices import AT_AGE, Surveys
from fishsim.models.assessment.sam.abundance import Abundance
from fishsim.models.assessment.sam.correlations import Block, ByDistance, Unstructured
from fishsim.models.assessment.sam.covariance import Covariance
from fishsim.models.assessment.sam.links import Line
from fishsim.models.assessment.sam.log_sums import Row
from fishsim.models.assessment.sam.parameters import Parameters
from fishsim.models.assessment.sam.residuals import Group
from fishsim.models.assessment.sam.structure import NONE, Structure
from fishsim.models.population.history import History

CellWeights = tuple[tuple[int, int, int | None, float], ...]  # each a fleet, a year, an age or None, and a weight
Weights = Mapping[tuple[int, int, int | None], float]  # by fleet, year and age; a sum over ages has no age
WITH_POWER = ("", "spawning_biomass", "exploitable_biomass")


class Cell(NamedTuple):
    fleet: int
    name: str
    age: int | None  # None for a sum over ages
    column: int  # of the structure's keys
    row: Row  # what it follows


class Table(NamedTuple):
    """Cells are in the order of their fleets and ages."""

    cells: list[Cell]
    log_values: Floats  # [year, cell]; NaN where there is none

    @property
    def is_present(self) -> Bools:
        return np.asarray(~np.isnan(self.log_values))

    def of_fleet(self, fleet: int) -> slice:
        """Where a fleet's cells stand."""
        own = [place for place, cell in enumerate(self.cells) if cell.fleet == fleet]
        return slice(own[0], own[-1] + 1) if own else slice(0, 0)

    def by_observation(self, values: Floats, history: History, surveys: Surveys) -> Floats:
        """values[..., year, cell] at the surveys' observations, series by series."""
        parts = [values[..., one.rows, self.place_of(one.number, history.ages[one.columns[0]])] for one in surveys]
        return np.concatenate([values[..., 0, :0], *parts], axis=-1)

    def log_values_of(self, history: History, surveys: Surveys) -> Floats:
        """[year, cell], for other data of the same fleets and ages."""
        log_values = np.full(self.log_values.shape, np.nan)
        of_catch = self.of_fleet(0)
        catch = history.catch_number[:, [cell.column for cell in self.cells[of_catch]]]
        log_values[:, of_catch] = np.log(np.where(catch > 0, catch, np.nan))
        for series in surveys:
            place = self.place_of(series.number, history.ages[series.columns[0]])
            log_values[series.rows, place] = np.log(series.values)
        return log_values

    def place_of(self, fleet: int, age: int | None) -> int | None:
        """None if the fleet has no such cell."""
        own = (place for place, cell in enumerate(self.cells) if cell.fleet == fleet and cell.age in (age, None))
        return next(own, None)


def observation_table(history: History, surveys: Surveys, structure: Structure) -> Table:
    """A catch of 0 has no logarithm, and is missing. That of an age with no F is left out."""
    abundance = Abundance(history, structure)
    cells, columns = [], []
    for column, age in enumerate(history.ages):
        if structure.f_states[column] != NONE:
            catch = history.catch_number[:, column]
            cells.append(Cell(0, "catch", age, column, abundance.caught(column)))
            columns.append(np.log(np.where(catch > 0, catch, np.nan)))

    for number in sorted({series.number for series in surveys}):
        own = {series.columns[0]: series for series in surveys if series.number == number}
        fleet, first = structure.fleets[number], own[min(own)]
        timing = (first.start + first.end) / 2
        for column in range(min(own), max(own) + 1):
            if first.measures != AT_AGE:
                row = abundance.sum_over_ages(fleet.follows or first.measures, first.columns, timing)
                cells.append(Cell(number, first.survey, None, 0, row))
            else:
                oldest = len(history.ages) - 1 if fleet.plus_group and column == max(own) else column
                row = abundance.alive(range(column, oldest + 1), timing)
                cells.append(Cell(number, first.survey, history.ages[column], column, row))
            columns.append(np.full(len(history.years), np.nan))
            if column in own:
                columns[-1][own[column].rows] = np.log(own[column].values)
    return Table(cells, np.column_stack(columns))


def observation_group(
    history: History, table: Table, structure: Structure, weights: Weights, parameters: Parameters
) -> Group:
    """A survey's ln index is predicted as ln q + b L, and a ln catch as L less any scaling of its year."""
    is_present = table.is_present
    fleets = [structure.fleets[cell.fleet] for cell in table.cells]

    def with_data(keys: Ints) -> Ints:
        """A key that no value has is dropped."""
        keys = np.broadcast_to(keys, is_present.shape)
        return np.where(np.isin(keys, keys[is_present]), keys, NONE)

    def keys_of(name: str) -> Ints:
        return np.array([getattr(fleet, name)[cell.column] for fleet, cell in zip(fleets, table.cells, strict=True)])

    is_survey = np.array([cell.fleet > 0 for cell in table.cells])
    shift = parameters.effect(
        ("logFpar", with_data(np.where(is_survey, keys_of("catchabilities"), NONE)), 1),
        ("logScale", with_data(_scale_keys(history, table, structure)), -1),
    )
    has_power = is_survey & [fleet.follows in WITH_POWER for fleet in fleets]
    powers = with_data(np.where(has_power, keys_of("powers"), NONE))
    link = Line(shift, parameters.effect(("logQpow", powers, 1)) if (powers != NONE).any() else None)

    # A cell's sd is sigma / sqrt(weight), or sqrt(weight) if that is a variance; else sigma times any extra factor.
    log_weights = _log_weights(history, table, weights)
    has_weight = ~np.isnan(log_weights)
    is_variance = has_weight & [fleet.weights_are_variances for fleet in fleets]
    offset = np.where(is_variance, 0.5, -0.5) * np.nan_to_num(log_weights)
    log_sd = parameters.effect(
        ("logSdLogObs", with_data(np.where(is_variance, NONE, keys_of("variances"))), 1),
        ("logXtraSd", with_data(np.where(has_weight, NONE, _extra_keys(history, table, structure))), 1),
    )
    covariance = Covariance(is_present, log_sd, offset, _correlations(table, structure, parameters))
    sums = Abundance(history, structure).log_sums([cell.row for cell in table.cells])
    return Group(sums, link, covariance, slice(0, len(history.years)), observed=np.nan_to_num(table.log_values))


def _scale_keys(history: History, table: Table, structure: Structure) -> Ints:
    keys = np.full(table.log_values.shape, NONE)
    catch = table.of_fleet(0)
    for year, by_age in structure.catch_scales:
        if year in history.years:
            keys[year - history.years[0], catch] = [by_age[cell.column] for cell in table.cells[catch]]
    return keys


def _extra_keys(history: History, table: Table, structure: Structure) -> Ints:
    keys = np.full(table.log_values.shape, NONE)
    for fleet, year, age, key in structure.extra_variances:
        place = table.place_of(fleet, age)
        if year in history.years and place is not None and table.cells[place].age is not None:
            keys[year - history.years[0], place] = key
    return keys


def _log_weights(history: History, table: Table, weights: Weights) -> Floats:
    values = np.full(table.log_values.shape, np.nan)
    places = {(cell.fleet, cell.age): place for place, cell in enumerate(table.cells)}
    for (fleet, year, age), weight in weights.items():
        if year in history.years and (fleet, age) in places:
            values[year - history.years[0], places[fleet, age]] = weight
    return np.asarray(np.log(values))


def _correlations(table: Table, structure: Structure, parameters: Parameters) -> list[Block]:
    blocks = []
    unstructured = 0  # those parameters are numbered on from one fleet to the next
    for number in dict.fromkeys(cell.fleet for cell in table.cells):
        fleet, rows = structure.fleets[number], table.of_fleet(number)
        columns = [cell.column for cell in table.cells[rows]]
        if len(columns) < 2 or fleet.correlation == "none":
            continue
        if fleet.correlation == "ar":
            distances = np.array(fleet.distances)
            keys = np.unique(distances[columns[0] : columns[-1]])
            reached = np.cumsum(np.r_[NONE, distances] == keys[:, None], axis=1)[:, columns]
            steps = np.abs(reached[:, :, None] - reached[:, None, :])
            blocks.append(Block(rows, parameters.places("transfIRARdist", keys), ByDistance(1.0 * steps)))
        else:
            keys = unstructured + np.arange(len(columns) * (len(columns) - 1) // 2)
            unstructured += len(keys)
            blocks.append(Block(rows, parameters.places("sigmaObsParUS", keys), Unstructured(len(columns))))
    return blocks
