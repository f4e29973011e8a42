"""The three laws of docs/development.md, for every program. tests/slow.py holds back the complete sweep."""

import numpy as np
import pytest

from fishsim.programs import SUMMARIES
from tests.laws.excuses import excuse_for, patterns_of
from tests.laws.sweep import LAWS, SEED, trials_of

SAMPLE = 7  # trials of each law for each program

for_each = pytest.mark.parametrize(("program", "law"), [(program, law) for program in SUMMARIES for law in LAWS])


def faults_of(trials):
    return {trial.name: fault for trial in trials if (fault := trial.fault())}


@for_each
def test_a_sample(program, law):
    trials = [trial for trial in trials_of(law, program) if not excuse_for(law, trial.name)]
    chosen = np.random.default_rng(SEED).choice(len(trials), SAMPLE, replace=False)
    assert faults_of(trials[n] for n in chosen) == {}


@for_each
def test_the_complete_sweep(program, law):
    faults = faults_of(trials_of(law, program))
    assert {name: fault for name, fault in faults.items() if not excuse_for(law, name)} == {}
    own = {pattern for pattern in patterns_of(law) if pattern.startswith(f"{program}/")}
    assert own - {excuse_for(law, name) for name in faults} == set(), "these excuse nothing"


@pytest.mark.parametrize("law", LAWS)
def test_each_excuse_is_for_one_program(law):
    """The sweep of that program finds it if it is stale."""
    assert {pattern.partition("/")[0] for pattern in patterns_of(law)} <= set(SUMMARIES)
