"""`trends` against SciPy, numpy and derivations. `reproduce` holds it to the paper."""

import numpy as np
import pytest
from scipy import signal, stats

from fishsim.models.fitting.trends import association, detrended
from tests.support import DECKS, column, edited, only, table_text, where

SAMPLE, DATA = DECKS / "trends_sardine.yaml", "sardine_indices.csv"


def series_table(write, **series):
    return write("data.csv", table_text(year=range(1950, 1950 + len(next(iter(series.values())))), **series))


@pytest.mark.parametrize("degree", [0, 1, 3, 6])
def test_trends_and_lagged_correlations_equal_numpys_and_scipys(cli, write, degree):
    x, y = np.random.default_rng(degree).integers(20, size=(2, 30)).cumsum(axis=1) % 37
    tables = cli.tables("trends", series_table(write, rain=x, fish=y), "--degree", degree, "--lags", "-3,4")
    time = np.arange(1, 31)
    assert column(where(tables["trends"], series="rain"), "coefficient") == pytest.approx(
        np.polyfit(time, x, degree)[::-1], rel=1e-6
    )
    dx, dy = (v - np.polyval(np.polyfit(time, v, degree), time) for v in (x, y))
    assert column(tables["lags"], "lag") == list(range(-3, 5))
    for row in tables["lags"]:
        lag = row["lag"]
        pair = (dx[lag:], dy[: 30 - lag]) if lag >= 0 else (dx[:lag], dy[-lag:])
        assert (row["r"], row["p_value"]) == pytest.approx(tuple(stats.pearsonr(*pair)), rel=1e-7)
        assert (row["rank_r"], row["rank_p_value"]) == pytest.approx(tuple(stats.spearmanr(*pair)), rel=1e-7)
    fit, line = only(tables["correlations"], of="values"), stats.linregress(x, y)
    assert (fit["slope"], fit["intercept"]) == pytest.approx((line.slope, line.intercept))


@pytest.mark.parametrize("memory", [[1, -0.6], [1, -0.85], [1, -0.9, 0.6]])
def test_the_adjusted_test_keeps_its_level_where_the_plain_one_does_not(memory):
    unrelated = detrended(
        signal.lfilter([1], memory, np.random.default_rng(0).normal(size=(2, 1000, 140)))[..., 100:], 3
    )
    tests = [association(x, y, 3) for x, y in zip(*unrelated, strict=True)]
    error = np.sqrt(0.05 * 0.95 / 1000)
    assert np.mean([test.p_value < 0.05 for test in tests]) > 0.05 + 5 * error
    assert 0 < np.mean([test.adjusted_p_value < 0.05 for test in tests]) < 0.05 + 3 * error


def test_the_sample_equals_an_independent_recomputation(cli):
    tables = cli.tables("trends", SAMPLE)
    assert column(where(tables["lags"], x="stock"), "r") == pytest.approx(
        [-0.27, -0.61, -0.70, -0.36, 0.45, 0.80, 0.64, 0.17], abs=0.005
    )
    sure = only(tables["correlations"], x="stock", of="sure_deviations")
    assert (sure["n"], sure["r"]) == pytest.approx((19, -0.714), abs=0.0005)
    assert column(tables["spawner_weights"], "weight") == pytest.approx(
        [0, 0.5, 0.651, 0.272, 0.112, 0.045, 0.017, 0.005], abs=0.0005
    )
    assert column(tables["cycles"], "r") == pytest.approx(
        [-0.43, -0.93, -0.99, -0.87, -0.69, -0.50, -0.33, -0.17, -0.03], abs=0.005
    )
    (model,) = tables["feedback"]
    assert (model["equilibrium_stock"], model["equilibrium_year_class"], model["mean_age"]) == pytest.approx(
        (6.00, 3.75, 3.14), abs=0.005
    )
    assert (round(model["cycle_length"], 1), round(model["amplitude_ratio"], 3), model["years_to_settle"]) == (
        5.8,
        0.945,
        34,
    )
    assert only(tables["deviations"], series="year_class", year=1953)["status"] == "fitted"


def test_the_test_of_no_effect_is_seeded_and_equals_a_plain_simulation(cli):
    rows = cli.tables("trends", SAMPLE)["no_effect_test"]
    assert (
        rows
        == cli.tables("trends", SAMPLE)["no_effect_test"]
        != cli.tables("trends", SAMPLE, "--seed", 1)["no_effect_test"]
    )
    tables, random, time = cli.tables("trends", SAMPLE), np.random.default_rng(1), np.arange(26)
    weights = [0, *column(tables["spawner_weights"], "weight")]
    observed = np.array(column(where(tables["deviations"], series="year_class"), "deviation"))
    r1, r2 = (observed[lag:] @ observed[:-lag] / (observed @ observed) for lag in (1, 2))
    second = (r2 - r1**2) / (1 - r1**2)
    for row, memory in zip(rows, ([1], [1, -r1], [1, -r1 * (1 - second), -second]), strict=True):
        found = []
        for _ in range(2000):
            classes = 5 + signal.lfilter([1], memory, random.normal(size=150))
            pair = np.convolve(classes, weights)[124:150], classes[124:]
            found.append(np.corrcoef(*(v - np.polyval(np.polyfit(time, v, 3), time) for v in pair))[0, 1])
        assert row["median_r"] == pytest.approx(np.median(found), abs=0.02)
        assert row["p_value"] == pytest.approx(
            np.mean(np.array(found) <= row["observed_r"]), abs=4 * 5**0.5 * row["p_value_se"]
        )


def test_indices_and_survival_from_catch_at_age(cli, write):
    """Each cohort's catch is its size times one curve, so the indices follow by hand."""
    sizes, curve = np.random.default_rng(0).integers(1, 50, 30), [4, 8, 16, 8, 4]
    path = series_table(write, **{f"age{age}": sizes[4 - age : 30 - age] * curve[age] for age in range(5)})
    tables = cli.tables("trends", path)
    assert column(tables["indices"], "year_class_index") == [*(sizes[4:26] * (1 + 4 + 28)), *[None] * 4]
    assert column(tables["indices"], "stock_index") == [
        *(14 * sizes[2:26] + 12 * sizes[1:25] + 4 * sizes[:24]),
        None,
        None,
    ]
    assert column(tables["spawner_weights"], "weight") == pytest.approx(np.array([0, 14, 12, 4]) / 33)
    assert column(tables["survival"], "survival") == pytest.approx(4 * sizes[1:26] / (8 * sizes[1:26] + 4 * sizes[:25]))
    indices = tables["indices"][:22]
    refit = cli.tables(
        "trends",
        series_table(write, stock=column(indices, "stock_index"), recruits=column(indices, "year_class_index")),
    )
    assert column(refit["spawner_weights"], "weight") == pytest.approx(np.array([0, 14, 12, 4, 0, 0, 0]) / 33, abs=1e-9)


def test_a_series_on_its_trend_has_no_correlation(cli, write):
    result = cli.json("trends", series_table(write, square=np.arange(12) ** 2 / 7, other=np.arange(12) % 5))
    assert only(result["tables"]["correlations"], of="deviations")["r"] is None
    assert "exactly on its trend" in result["warnings"][0]


def test_figures(cli, tmp_path):
    cli("run", "trends", SAMPLE, "--plot", "trends.svg")
    assert all(
        words in (tmp_path / "trends.svg").read_text()
        for words in ("Trend of cpue", "Correlation by lag", "Doubtful", "cycle_lengths")
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1940,5.44,read,3.27,read,404,read\n", "", 'row 10, column "stock": the years skip from 1939 to 1941'),
        ("1940,5.44", "1940,", 'row 10, column "stock": "stock" has no value for 1940'),
        ("1940,5.44", "1939,5.44", "1939 is also on row 9"),
        ("1940,5.44", "1940,5.4A", 'row 10, column "stock": "5.4A" is not a number'),
    ],
)
def test_bad_rows(cli, write, old, new, message):
    assert message in cli.error("trends", write("bad.csv", edited(DATA, old, new)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--degree", 30], "option --degree: must be at most 10"),
        (["--degree", 5, "--years", "1932-1938"], "option --degree: a trend of degree 5 needs 9 years"),
        (["--lags", 23], "option --lags: a lag of 23 leaves fewer than 4 pairs; 26 shared years allow at most 22"),
        (["--periods", "1950-1960"], "option --periods: a period needs 4 or more of the years 1932 to 1957"),
        (["--stock", "stok"], "did you mean stock?"),
        (["--pairs", "stock"], "written X:Y"),
        (["--spawner-weights", "0,0"], "option --spawner-weights: some fish of age 1 or more must count"),
        (["--years", "1800-1810"], "has no values in the years"),
    ],
)
def test_bad_settings(cli, options, message):
    assert message in cli.error("trends", DECKS / DATA, *options)


def test_a_vanishing_stock_is_not_divided_by(cli, write):
    result = cli.json("trends", write("tiny.csv", edited(DATA, "1940,5.44", "1940,1e-300")), "--simulations", 10)
    assert "recruits per spawner are not fitted" in " ".join(result["warnings"])
