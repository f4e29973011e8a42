import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.models.population.catch import exploitation_rate, fishing_mortality
from fishsim.models.quota.survival_table import TOLERANCE, SurvivalTable
from tests.scalar import solve_f


def test_exploitation_rate():
    assert exploitation_rate(1.0, 0.5) == pytest.approx(2 / 3 * (1 - math.exp(-1.5)), rel=1e-14)
    assert exploitation_rate(0.0, 0.0) == 0


@given(st.floats(1e-9, 0.999), st.floats(0, 5))
def test_solver_agrees_with_bracketing(rate, m):
    assert fishing_mortality(rate, m) == pytest.approx(solve_f(rate, m), rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("m", [0.0, 0.3, 3.0])
def test_solver_at_the_ends(m):
    f = fishing_mortality([0, 1, *(1 - 1.1e-16 * np.arange(1, 500))], m)
    assert f[0] == 0
    assert f[1] == np.inf
    assert np.isfinite(f[2:]).all()
    assert (f[2:] > 25).all()


@pytest.mark.parametrize("mortalities", [[0.0], [0.01], [0.05], [0.2, 0.5, 3.0]])
def test_tabulated_survival(mortalities):
    rates = np.r_[0, np.random.default_rng(1).random(400) ** 0.5, 1]
    m = np.resize(mortalities, len(rates))
    unfished, survival = SurvivalTable(mortalities).for_mortalities(m)(np.array([0 * rates, rates]))
    assert unfished == pytest.approx(np.exp(-m), abs=TOLERANCE)
    assert survival == pytest.approx(
        [math.exp(-a - solve_f(e, a)) for e, a in zip(rates, m, strict=True)], abs=TOLERANCE
    )
    assert survival.min() == survival[-1] == 0
