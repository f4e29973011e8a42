import numpy as np
import pytest

from fishsim.models.fitting.trends import association, detrended, strongest_lag
from tests.support import only, table_text


@pytest.mark.parametrize(("pair", "lag"), [("sst:landings", -2), ("landings:sst", 2)])
def test_the_answer_says_which_series_leads(cli, write, pair, lag):
    sst = np.random.default_rng(1).normal(size=42)
    path = write("a.csv", table_text(year=range(1980, 2020), sst=sst[2:], landings=900 - 50 * sst[:-2]))
    arguments = ("trends", path, "--degree", 0, "--pairs", pair)
    assert "sst leads landings by 2 years: r = -1.00" in " ".join(cli("run", *arguments).stdout.split())
    assert only(cli.tables(*arguments)["strongest_lag"])["lag"] == lag


@pytest.mark.parametrize("memory", [0, 0.7])
def test_unrelated_series_raise_few_false_alarms(memory):
    trials, years = 200, 40
    noise = np.random.default_rng(2).normal(size=(trials, 2, 2 * years))
    for year in range(1, 2 * years):
        noise[..., year] += memory * noise[..., year - 1]
    alarms = unadjusted = 0
    for x, y in detrended(noise[..., years:], 1):
        by_lag = {
            lag: association(x[max(lag, 0) : years + min(lag, 0)], y[max(-lag, 0) : years - max(lag, 0)], 1)
            for lag in range(-3, 4)
        }
        best = strongest_lag(by_lag)
        alarms += best.p_value < 0.05
        unadjusted += by_lag[best.lag].adjusted_p_value < 0.05
    most = 0.05 * trials + 2 * np.sqrt(trials * 0.05 * 0.95)
    assert alarms <= most < unadjusted
