"""Further runs, on fewer years or fewer surveys, and the series by which they are held against the analysis."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import Fit, Method, UnfitData
from fishsim.models.population.history import History

Yearly = dict[str, Floats]


def yearly(history: History) -> Yearly:
    return {
        "mean_f": history.mean_f(),
        "spawning_biomass": history.spawning_biomass(),
        "first_age_number": history.number[..., 0],
    }


class Reruns(NamedTuple):
    """Each run's series start in the history's first year. They are NaN where it has no results."""

    method: Method
    fit: Fit
    history: History  # the fit's own
    notes: Notes

    def retrospective(self, peels: int) -> list[Yearly]:
        """The whole analysis first, and then each with one year fewer."""
        runs = [yearly(self.history)] if peels else []
        for peel in range(1, peels + 1):
            runs.append(self._run(self.fit.surveys, peel, f"up to {self.history.years[-1] - peel}"))
        return runs

    def without_each_survey(self) -> dict[str, Yearly]:
        runs = {}
        for name in dict.fromkeys(series.survey for series in self.fit.surveys):
            others = tuple(series for series in self.fit.surveys if series.survey != name)
            runs[name] = self._run(others, 0, f"without {name}")
        return runs

    def _run(self, surveys: Surveys, peel: int, what: str) -> Yearly:
        years = self.history.years[: len(self.history.years) - peel]
        series = {name: np.full(len(years), np.nan) for name in yearly(self.history)}
        if refitted := self._refit(surveys, peel):
            for name, values in yearly(refitted).items():
                series[name][self.history.rows(refitted.years)] = values
        else:
            doubt = f"the fit {what} does not converge, or leaves a cohort with no estimate, so it has no results"
            self.notes.warn(None, doubt)
        return series

    def _refit(self, surveys: Surveys, peel: int) -> History | None:
        """Where the user's limit on passes stopped the main fit short, a further run may stop there too."""
        with suppress(UnfitData):
            history, usable = self.method.peeled(self.history, surveys, peel)
            if usable:
                fit = self.method.fit_like(self.fit, history, usable)
                if fit.converged[0] or (not self.fit.converged[0] and self.method.was_stopped(fit)):
                    return fit.history.replicate(0)
        return None


def mohns_rho(runs: list[Yearly], lag: int = 0) -> dict[str, float]:
    """The mean relative error of each shortened analysis, `lag` years before its last. The first run has every year."""
    return rho_of(peel_errors(runs, lag))


def rho_of(errors_of_peels: Yearly) -> dict[str, float]:
    return {name: float(errors.mean()) if errors.size else np.nan for name, errors in errors_of_peels.items()}


def peel_errors(runs: list[Yearly], lag: int = 0) -> Yearly:
    """The terms of Mohn's rho. A year whose value is zero, as F is in a closure, has no relative error."""
    if not runs:
        return {}
    whole, *peels = runs
    errors = {}
    for name, series in whole.items():
        shortened = np.array([peel[name][-1 - lag] for peel in peels])
        full = series[[len(peel[name]) - 1 - lag for peel in peels]]
        errors[name] = shortened[full != 0] / full[full != 0] - 1
    return errors


def relative_change(before: Floats, after: Floats) -> Floats:
    return np.asarray(np.abs(after / np.where(before > 0, before, np.nan) - 1))
