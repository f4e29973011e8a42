import numpy as np
import pytest

from fishsim.models.simulation.percentiles import row_percentiles

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("length", [1, 2, 101, 50_001])
@pytest.mark.parametrize(
    "make",
    [
        lambda n: RANDOM.lognormal(size=n),
        lambda n: RANDOM.integers(3, size=n) * 1.0,
        lambda n: np.full(n, 0.3),
        lambda n: RANDOM.normal(size=n),
        lambda n: RANDOM.lognormal(sigma=100, size=n),
    ],
)
def test_percentiles_are_numpys(length, make):
    values = np.array([make(length), make(length)])
    assert row_percentiles(values, (5, 50, 95)) == pytest.approx(
        np.percentile(values, (5, 50, 95), axis=1).T, rel=1e-12
    )


def test_neighbouring_ranks_and_the_ends():
    values = RANDOM.permutation(2001)[None].astype(np.float32)
    percentiles = (0, 0.025, 0.075, 50, 50.01, 99.975, 100)
    assert row_percentiles(values, percentiles)[0] == pytest.approx([0, 0.5, 1.5, 1000, 1000.2, 1999.5, 2000])
