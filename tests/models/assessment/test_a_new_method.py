"""A third method needs one class and one line of registration."""

import subprocess
import sys

from tests.support import DECKS, ROOT

SCRIPT = '''
import sys
from dataclasses import dataclass

import numpy as np

from fishsim.models.assessment.cohort import CohortInput, cohort_analysis
from fishsim.models.assessment.indices import AT_AGE, Observations
from fishsim.models.assessment.method import Diagnostics, Fit, Method, control
from fishsim.models.assessment.methods import METHODS


@dataclass(frozen=True)
class FixedF(Method):
    """Runs the cohorts back from a given F, and only holds the surveys against the result."""

    name = "fixed"
    description = "The control of a method that is not tuned at all."
    measures = (AT_AGE,)
    level: float = control(0.2, "number", 0.01, 2)

    def fit(self, history, surveys):
        observed = Observations(surveys)
        count = len(observed.log_values)
        catch = np.broadcast_to(history.catch_number, (count, *history.m.shape))
        edges = np.full(len(history.ages), self.level), np.full(len(history.years), np.nan)
        cohorts = cohort_analysis(CohortInput(catch, history.m, *edges))
        assessed = history.assessed(cohorts.numbers, cohorts.f)
        ratios = observed.log_values - self.log_abundance(assessed, surveys)
        residuals = ratios - (ratios @ observed.is_of.T / observed.counts)[:, observed.series_of]
        return Fit(assessed, surveys, residuals, np.zeros((count, 0)), np.ones(count, bool), np.ones(count, int))

    def refit(self, history, surveys, last, most_passes=None):
        return self.fit(history, surveys)

    def log_abundance(self, history, surveys):
        return np.log(np.concatenate([history.number[..., one.rows, one.columns[0]] for one in surveys], axis=-1))

    def diagnose(self, fit):
        return Diagnostics(self.controls(), fit.residuals[0], [{"log_q": np.nan} for _ in fit.surveys], {}, [])

    def failure(self, fit):
        return "it cannot fail"


METHODS[FixedF.name] = FixedF

import fishsim

catch, saved = sys.argv[1:]
stock = fishsim.run("vpa", catch, method="fixed", fixed={"level": 0.45}, plus_group=True, retrospective=2, bootstrap=5)
stock.save(saved)
stock.pages(), stock.figures()
feedback = fishsim.run("mse", saved, assessment="fixed", f=0.3, blim=1, replicates=3, years=5)
print(stock.tables["summary"]["mean_f"][-1].round(9), stock.tables["fit"]["level"][0], feedback.tables["rules"]["fits"][0])
'''


def test_it_is_fitted_peeled_resampled_saved_and_repeated_in_full_feedback(tmp_path):
    arguments = [sys.executable, "-c", SCRIPT, DECKS / "simulated" / "index.txt", tmp_path / "stock.yaml"]
    run = subprocess.run(arguments, capture_output=True, text=True, cwd=ROOT, check=False)
    assert run.stdout.split() == ["0.45", "0.45", "9"], run.stderr  # 3 replicates are assessed in the last 3 years
    assert "level: 0.45" in (tmp_path / "stock.yaml").read_text()
