"""All the trials of a law for a program."""

import numpy as np

from tests.laws import every_number, every_setting, two_routes
from tests.laws.cases import cases_of

SEED = 1
LAWS = {"numbers": every_number, "settings": every_setting, "routes": two_routes}


def trials_of(law, program, seed=SEED):
    module, cases, random = LAWS[law], cases_of(program, seed), np.random.default_rng(seed)
    trials = [trial for case in cases for trial in module.trials(case, random)]
    return trials + list(module.program_trials(cases, seed)) if hasattr(module, "program_trials") else trials
