"""An environment from outside the deck: the files of `--environment`, or the series that a saved curve keeps."""

import numpy as np

from fishsim.models.population.recruitment import DEFAULT_CURVE, PRORATED, annual_variable, published_curve
from fishsim.models.quota.inputs import Environment, EnvironmentalSeries
from fishsim.programs.common.environment.outlook import EnvironmentReader, Outlook, with_mean_environment
from fishsim.programs.common.environment.settings import refuse_scenario_settings
from fishsim.programs.quotae.checks import QuotaRecords
from fishsim.readers.declarations import Settings
from fishsim.readers.settings import Node

_MONTHS = 3


class OutsideEnvironment:
    """It is told of the records before their curve is read, and after. A deck's own series go before a curve's."""

    def __init__(self, section: Settings, place_of_deck: Node) -> None:
        self._section = section
        self._node = section.get("recruitment") or place_of_deck
        self._reader = EnvironmentReader(section)
        self._has_files = "environment" in section
        self.outlook: Outlook | None = None

    def before_curve(self, records: QuotaRecords) -> None:
        if not self._has_files:
            return
        if records.environment.by_variable():
            self._node.notes.note(self._section["environment"].place, "this replaces the deck's own series")
        records.environment = self._reader.names

    def after_curve(self, records: QuotaRecords) -> None:
        curve = records.curve or published_curve(DEFAULT_CURVE)
        knows_its_series = bool(curve.series) and curve.series <= curve.mean_environment.keys()
        if not self._has_files and (records.environment.by_variable() or not knows_its_series):
            refuse_scenario_settings(self._section, "this needs a saved curve with a term, and --environment FILE")
            return
        self.outlook = self._reader.outlook(curve, self._node, records.runs[0]["first_year"])
        records.environment = Environment()
        if self.outlook is None:
            return
        records.curve = with_mean_environment(curve, self.outlook)
        records.environment = _at_their_means(self.outlook.mean_environment())
        records.climate = self.outlook.as_observed
        for run in records.runs:
            run["prorated_series"] = len(records.environment.prorated)


def _at_their_means(means: dict[str, float]) -> Environment:
    """A year of each series, for QUOTAE's checks. The simulation reads the climate instead."""
    numbers = [int(name[4:-1]) for name in means if name not in PRORATED]
    annual = [annual_variable(number) for number in range(1, max(numbers, default=0) + 1)]
    prorated = PRORATED[: max((PRORATED.index(name) + 1 for name in means if name in PRORATED), default=0)]

    def series(name: str, months: int) -> EnvironmentalSeries:
        return EnvironmentalSeries("", (tuple(np.full(months, means.get(name, 0.0)).tolist()),))

    return Environment(tuple(series(name, 1) for name in annual), tuple(series(name, _MONTHS) for name in prorated))
