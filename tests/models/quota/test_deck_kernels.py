import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.models.population.growth import WeightsAtAge
from fishsim.models.population.isoe import IsoeRun, yield_per_recruit
from fishsim.models.population.recruitment import PUBLISHED, published_curve
from fishsim.models.quota.inputs import AgeGroup, QuotaDeck, QuotaRun
from fishsim.models.quota.quotae import simulate_quotas
from tests import scalar

AGE = st.tuples(st.floats(0, 2e5), st.floats(0, 1), st.floats(1, 1.7), st.floats(1, 1.3))
MACKEREL = [
    (2e5, 0, 1.649, 1.316),
    (2e5, 0.77, 1.413, 1.207),
    (7e4, 0.88, 1.282, 1.143),
    (5e4, 1, 1.2, 1.103),
]


def deck_of(ages, rule, years, count=3):
    run = QuotaRun(
        *(2000, years, 1, len(ages), len(ages), 0, rule["density"], 0, 0, rule["basis"], 1e9),
        *(rule["lower"], rule["upper"], rule["m"], rule["sublegal"], rule["lower_share"], 0.05, 0.3, count),
    )
    groups = tuple(AgeGroup(age, *row) for age, row in enumerate(ages, 1))
    return QuotaDeck(groups, (run,), published_curve("ricker-nonlinear"))


def ricker(year, spawners):
    return 0.88093 * spawners * math.exp(-2.53e-6 * spawners)


@given(
    st.lists(AGE, min_size=2, max_size=5),
    st.fixed_dictionaries(
        {
            "density": st.integers(0, 1),
            "basis": st.integers(0, 2),
            "lower": st.floats(0, 3e4),
            "upper": st.floats(3e4, 9e4),
            "m": st.sampled_from([0.0, 0.1, 0.5, 1.2]),
            "sublegal": st.floats(0, 1),
            "lower_share": st.floats(0, 1),
        }
    ),
)
def test_quota_kernel_agrees_with_a_scalar_simulation(ages, rule):
    (result,) = simulate_quotas(deck_of(ages, rule, 7), annual=True)
    for row, column in np.ndindex(result.mean_yield.shape):
        policy = {**rule, "entry": row + 1, "share": 0.05 + 0.3 * column}
        found = [result.annual[name][row, column] for name in ("spawning_biomass", "yield", "total_biomass")]
        np.testing.assert_allclose(np.transpose(found), scalar.simulate(ages, policy, 7, ricker), 1e-7, 0.01)


def test_stocks_that_settle_early_give_the_yields_of_those_stepped_to_the_end():
    rule = {
        "density": 1,
        "basis": 0,
        "lower": 2e4,
        "upper": 4e4,
        "m": 0.5,
        "sublegal": 0.1,
        "lower_share": 0.2,
    }
    (result,) = simulate_quotas(deck_of(MACKEREL, rule, 300))
    for row, column in np.ndindex(result.mean_yield.shape):
        policy = {**rule, "entry": row + 1, "share": 0.05 + 0.3 * column}
        catches = [catch for _, catch, _ in scalar.simulate(MACKEREL, policy, 300, ricker)]
        assert result.mean_yield[row, column] == pytest.approx(np.mean(catches), rel=1e-7)
        assert result.final_yield[row, column] == pytest.approx(catches[-1], rel=1e-7)
        assert result.printed_mean_yield[row, column] == sum(map(int, catches)) // 300


def test_results_do_not_depend_on_how_policies_are_blocked(monkeypatch):
    rule = {"density": 1, "basis": 1, "lower": 0, "upper": 0, "m": 0.4, "sublegal": 0.1, "lower_share": 0.2}
    deck = deck_of(MACKEREL, rule, 15)
    deck = deck._replace(runs=(*deck.runs, deck.runs[0]._replace(natural_mortality=0.6)))
    together = simulate_quotas(deck, annual=True)
    monkeypatch.setattr("fishsim.models.quota.quotae.BLOCK_CELLS", 5)
    for one, other in zip(together, simulate_quotas(deck, annual=True), strict=True):
        np.testing.assert_allclose(one.annual["yield"], other.annual["yield"], rtol=1e-12)


@given(st.floats(0.01, 2), st.floats(0.001, 0.9), st.integers(2, 80))
def test_isoe_kernel_sums_a_geometric_series_when_fish_do_not_grow(m, rate, ages):
    run = IsoeRun(("", ""), WeightsAtAge(1, (2.0, 2.0)), (1.0,) * ages, ages, 1, 2, m, 0, 1, rate, 2)
    result = yield_per_recruit(run)
    survival = math.exp(-m - scalar.solve_f(rate, m))
    fished = math.exp(-m) * (1 - survival ** (ages - 1)) / (1 - survival)
    assert result.yields[0, 1, 1] == pytest.approx(1000 * rate * fished, rel=1e-9)
    assert result.spawning_biomass[0, 1, 1] == pytest.approx(1000 * (1 + fished), rel=1e-9)


P, SEA = 1e5, {"ENV(1)": 6.5, "PROA": 13.0, "ENV(2)": 16.0, "PROB": -400.0}
TABLES_17_AND_19 = {
    "beverton-holt-linear": P / (6.1961 + 0.0000030821 * P),
    "clark-cushing-nonlinear": 2435.4 * P**0.29910 * math.exp(-7524.3 / P),
    "clark-ricker-nonlinear": 0.85112 * P * math.exp(-0.00000242 * P + 3501 / P),
    "reduced-ricker-sea-level": 4214.2 * P * math.exp(-0.00000351 * P - 2.1837 * 6.5 - 0.19759 * 13 + 0.51148 * 16),
    "ricker-sea-level": 51608 * P * math.exp(-0.00000353 * P - 2.5004 * 6.5 - 0.25594 * 13 + 0.53309 * 16),
    "cushing-sea-level": 100850000 * P**0.095703 * math.exp(-2.7680 * 6.5 - 0.09858 * 13 + 0.65528 * 16),
    "cushing-transport": 43577000 * P**-0.84881 * math.exp(0.02350 * 13 - 0.00469 * 400),
}


@pytest.mark.parametrize("name", TABLES_17_AND_19)
def test_published_curves_that_no_golden_file_covers(name):
    assert published_curve(name).recruits(P, SEA) == pytest.approx(TABLES_17_AND_19[name], rel=1e-12)


@pytest.mark.parametrize("name", PUBLISHED)
def test_no_spawners_give_no_recruits(name):
    assert published_curve(name).recruits(np.zeros(2), SEA).tolist() == [0, 0]
