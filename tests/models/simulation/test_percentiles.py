import numpy as np
import pytest

from fishsim.models.simulation.percentiles import row_percentiles


@pytest.mark.parametrize("kind", [np.float32, np.float64])
@pytest.mark.parametrize("length", [1, 2, 50, 2000, 10_001])
def test_percentiles_equal_numpys(kind, length):
    random = np.random.default_rng(length)
    spread = random.lognormal(size=length)
    widest = 10 ** (random.uniform(-1, 1, length) * (36 if kind == np.float32 else 300))
    rows = [spread, spread * (spread > 0.7), spread * 0, spread * 0 + 7, np.round(spread), widest, spread * 0]
    values, wanted = np.array(rows, dtype=kind), (0, 5, 25, 50, 75, 95, 100)
    expected = np.percentile(values.astype(float), wanted, axis=1).T
    np.testing.assert_allclose(row_percentiles(values, wanted), expected, rtol=1e-11)
    assert not row_percentiles(values[-1:], wanted).any()
