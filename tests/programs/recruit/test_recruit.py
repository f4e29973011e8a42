import json

import numpy as np
import pytest
import yaml
from scipy import stats
from scipy.optimize import least_squares

import fishsim
from fishsim.models.fitting.curve_fitting import CurveFitter, Observations
from tests.support import DECKS, PEERS, column, csv_rows, edited, needs_peers, only, table_text, where

MACKEREL = DECKS / "mackerel_biomass.csv"
S, R = (np.array(column(csv_rows(MACKEREL), name), dtype=float) for name in ("spawning_biomass", "recruit_biomass"))
CURVES = {
    "ricker": ([3, 0.02], lambda s, a, b: a * s * np.exp(-b * s)),
    "cushing": ([3, 0.6], lambda s, a, b: a * s**b),
    "beverton-holt": ([90, 20], lambda s, a, b: a * s / (b + s)),
    "clark-ricker": ([3, 0.02, 8], lambda s, a, b, c: a * s * np.exp(-b * s - c / s)),
    "clark-cushing": ([3, 0.6, 8], lambda s, a, b, c: a * s**b * np.exp(-c / s)),
    "shepherd": ([3, 40, 2.5], lambda s, a, b, c: a * s / (1 + (s / b) ** c)),
    "hockey-stick": ([3, 41.5], lambda s, a, b: a * np.minimum(s, b)),
}


@pytest.mark.parametrize("error", ["additive", "lognormal"])
@pytest.mark.parametrize("model", CURVES)
def test_each_model_recovers_its_parameters_and_an_environmental_effect(cli, write, model, error):
    truth, curve = CURVES[model]
    s, warmth = np.linspace(4, 120, 25), 15 + np.sin(np.arange(25) * 2.0)
    path = write("data.csv", table_text(ssb=s, rec=curve(s, *truth) * np.exp(0.3 * warmth), sst=warmth))
    rows = cli.tables("recruit", path, "--model", model, "--error", error, "--term", "sst")["estimates"]
    assert column(rows, "estimate") == pytest.approx([*truth, 0.3], rel=1e-5)


@pytest.mark.parametrize("error", ["additive", "lognormal"])
def test_results_do_not_depend_on_the_units(cli, write, error):
    usual = cli.tables("recruit", MACKEREL, "--model", "all", "--error", error)
    path = write("data.csv", table_text(spawners=S * 1e-9, recruits=R * 1e7))
    scaled = cli.tables("recruit", path, "--model", "all", "--error", error)
    assert column(scaled["fits"], "model") == column(usual["fits"], "model")
    assert column(scaled["predictions"], "predicted") == pytest.approx(
        np.array(column(usual["predictions"], "predicted")) * 1e7, rel=1e-6
    )
    assert column(usual["fits"], "aicc") == sorted(column(usual["fits"], "aicc"))


def test_the_lognormal_ricker_is_a_linear_regression(cli):
    tables = cli.tables("recruit", MACKEREL)
    y = np.log(R / S)
    line = stats.linregress(S, y)
    a, b = tables["estimates"]
    assert (np.log(a["estimate"]), -b["estimate"], b["std_error"]) == pytest.approx(
        (line.intercept, line.slope, line.stderr)
    )
    residuals = y - line.intercept - line.slope * S
    likelihood = stats.norm.logpdf(residuals, 0, residuals.std()).sum()
    assert tables["fits"][0]["aicc"] == pytest.approx(-2 * likelihood + 6 + 24 / 37)
    leverage = 1 / 41 + (S - S.mean()) ** 2 / (41 * S.var())
    assert tables["fits"][0]["loo_r2"] == pytest.approx(
        1 - ((residuals / (1 - leverage)) ** 2).mean() / np.log(R).var(), rel=1e-5
    )


@pytest.mark.parametrize("lognormal", [False, True])
def test_the_hockey_stick_finds_the_best_corner(lognormal):
    def rss(corner):
        shape = np.minimum(S, corner)
        return 41 * np.log(R / shape).var() if lognormal else R @ R - (R @ shape) ** 2 / (shape @ shape)

    least = min(map(rss, [*S, *np.geomspace(S.min(), S.max(), 5000)]))
    assert (
        least * (1 - 1e-5) < CurveFitter("hockey-stick", lognormal, Observations(S, R)).fit().rss < least * (1 + 1e-12)
    )


def test_bootstrap_refits_agree_with_scipy():
    fitter = CurveFitter("beverton-holt", True, Observations(S, R))
    start = fitter.fit().estimates
    samples = np.random.default_rng(0).multinomial(41, np.full(41, 1 / 41), size=8)
    for counts, estimates in zip(samples, fitter.refit(samples.astype(float))[0], strict=True):
        s, r = S.repeat(counts), R.repeat(counts)
        expected = least_squares(
            lambda p, s=s, r=r: np.log(p[0] * s / (p[1] + s) / r),
            start,
            x_scale=start,
            ftol=1e-14,
            xtol=1e-14,
            gtol=None,
        ).x
        assert estimates == pytest.approx(expected, rel=1e-4)


def test_bootstrap_intervals_are_seeded_and_of_the_right_width(cli, write):
    random = np.random.default_rng(3)
    s = random.uniform(5, 100, 300)
    path = write("data.csv", table_text(s=s, r=3 * s * np.exp(-0.02 * s + random.normal(0, 0.3, 300))))
    first, again, other = (
        cli.tables("recruit", path, "--bootstrap", 1000, "--seed", seed)["estimates"] for seed in (1, 1, 2)
    )
    assert first == again != other
    assert first[1]["upper_95"] - first[1]["lower_95"] == pytest.approx(2 * 1.96 * first[1]["std_error"], rel=0.15)


@needs_peers
def test_north_sea_herring(cli):
    case = PEERS / "cases" / "flcore_nsher_sr"
    tables = cli.tables("recruit", case / "input.csv", "--model", "all")
    flr, nls = (json.loads((case / f"answers_{name}.json").read_text()) for name in ("fmle", "R_nls_log"))
    for ours, theirs in (
        ("ricker", "ricker"),
        ("beverton-holt", "bevholt"),
        ("cushing", "cushing"),
    ):
        rows = where(tables["estimates"], model=ours)
        assert column(rows, "estimate") == pytest.approx(list(flr[theirs]["params"].values()), rel=1e-4)
        assert only(tables["fits"], model=ours)["rss"] == pytest.approx(flr[theirs]["rss_log"], rel=1e-6)
        if theirs in nls:
            assert column(rows, "std_error") == pytest.approx(list(nls[theirs]["se"].values()), rel=1e-4)
    assert only(tables["fits"], model="shepherd")["converged"]
    # FLR's optimiser stops short on the hockey stick. On its side of the data, the minimum has a closed form.
    peer = flr["segreg"]
    s, r = (np.array(column(where(tables["predictions"], model="ricker"), name)) for name in ("spawners", "recruits"))
    below = s <= peer["params"]["b"]
    slope = stats.gmean(r[below] / s[below])
    exact = [slope, stats.gmean(r[~below]) / slope]
    assert column(where(tables["estimates"], model="hockey-stick"), "estimate") == pytest.approx(exact, rel=1e-8)
    assert peer["rss_log"] * (1 - 1e-6) < only(tables["fits"], model="hockey-stick")["rss"] < peer["rss_log"]


def test_the_upwelling_row_of_table_18_and_the_stepwise_choice(cli):
    tables = cli.tables("recruit", DECKS / "recruit_screen.yaml")
    names = ("may_jul", "may_jul_prorated", "apr_jun", "apr_jun_prorated")
    found = [only(tables["screen"], name=f"upwelling_{name}")["with_ln_r"] for name in names]
    assert found == pytest.approx([0.458, 0.319, 0.575, 0.713], abs=0.0005)
    assert column(tables["stepwise"], "term")[0] == "upwelling_apr_jun_prorated"
    assert len(tables["stepwise"]) == 2


def test_leave_one_out_exposes_a_screen_of_noise(cli, write):
    random = np.random.default_rng(5)
    for number in range(6):
        write(
            f"noise{number}.csv",
            table_text(year=range(1928, 1969), **{str(m): random.normal(size=41) for m in range(1, 13)}),
        )
    options = [word for number in range(6) for word in ("--environment", f"noise{number}.csv")]
    (fit,), (plain,) = (cli.tables("recruit", MACKEREL, *more)["fits"] for more in (options, ()))
    assert fit["r2"] > plain["r2"] + 0.2
    assert fit["loo_r2"] < plain["loo_r2"] < fit["loo_r2_same_terms"]


def test_months_across_the_new_year_from_a_long_table(cli, write):
    years, months = np.divmod(np.arange(1927 * 12, 1969 * 12), 12)
    values = np.random.default_rng(1).normal(size=len(years))
    write("sea.csv", table_text(year=years, month=months + 1, sst=values))
    winter = [values[12 * n + 11 : 12 * n + 14].mean() for n in range(41)]
    screen = cli.tables("recruit", MACKEREL, "--environment", "sea.csv", "--term", "sst:dec-feb")["screen"]
    expected = stats.pearsonr(winter, np.log(R / S))
    row = only(screen, name="sst_dec_feb")
    assert (row["with_ln_r_over_p"], row["p_with_ln_r_over_p"]) == pytest.approx(tuple(expected))


def test_held_out_years_are_predicted_but_not_fitted(cli):
    tables = cli.tables("recruit", MACKEREL, "--hold-out", "1961-1968")
    line = stats.linregress(S[:33], np.log(R / S)[:33])
    predicted = column(where(tables["predictions"], held_out=True), "predicted")
    assert predicted == pytest.approx(S[33:] * np.exp(line.intercept + line.slope * S[33:]))


def test_a_lag_pairs_years_not_rows(cli, write):
    lagged = cli.json("recruit", MACKEREL, "--recruits", "age1", "--lag", 1)
    assert column(lagged["tables"]["predictions"], "recruits") == pytest.approx(R[:-1], abs=1)
    assert "1 row(s) that lack" in lagged["notes"][0]


def test_two_plain_columns(cli, write):
    result = cli.json("recruit", write("data.csv", table_text(x=S, y=R)))
    assert result["tables"]["estimates"] == cli.tables("recruit", MACKEREL)["estimates"]
    assert '"x" is taken for spawners' in result["warnings"][0]


def test_a_flat_ridge_is_not_called_converged(cli, write):
    path = write("data.csv", table_text(s=range(1, 12), r=[n**1.3 * (1 + 0.1 * (-1) ** n) for n in range(1, 12)]))
    assert "has not converged" in cli("run", "recruit", path, "--model", "beverton-holt", status=1).stderr
    assert not only(cli.tables("recruit", path, "--model", "all")["fits"], model="beverton-holt")["converged"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("s,r\n1,2\n2,0\n3,4\n4,4\n", (), 'row 3, column "r": 0 has no logarithm'),
        ("s,r\n1,2\n-2,1\n3,4\n4,4\n", (), 'row 3, column "s": must not be negative'),
        ("s,r\n1,2\n2,3\n", (), "too few"),
        ("s,r\n2,2\n2,3\n2,4\n", (), 'column "s": the spawners are constant'),
        ("s,r,t\n1,2,7\n2,3,7\n3,4,7\n4,4,7\n", ("--term", "t"), "the term t is constant"),
        ("a,b,c\n1,2,7\n2,3,7\n3,4,7\n", (), "--spawners and --recruits"),
        ("ssb,rec\n1,2\n2,3\n3,4\n", ("--spawners", "sbb"), "did you mean ssb?"),
        ("s,r\n1,2\n2,3\n3,4\n", ("--model", "riker"), "did you mean ricker?"),
        ("s,r\n1,2\n2,3\n3,4\n", ("--years", "1950-1960"), "needs a column of years"),
    ],
)
def test_bad_data(cli, write, text, options, message):
    assert message in cli.error("recruit", write("data.csv", text), *options)


def test_a_saved_curve_drives_quotae_and_finds_its_series_by_name(cli, write):
    cli(
        "run",
        "recruit",
        DECKS / "recruit_transport.yaml",
        "--bootstrap",
        20,
        "--save",
        "curve.yaml",
        "--plot",
        "fit.pdf",
    )
    by_position = cli.json("quotae", DECKS / "quotae_transport.dat", "--recruitment", "curve.yaml")
    assert any("PROA is taken to be it" in warning for warning in by_position["warnings"])
    policies = by_position["tables"]["policies"]
    assert only(policies, run=1, age_at_recruitment=1, quota_proportion=0.3)["mean_yield"] == pytest.approx(
        16120, rel=0.01
    )
    deck = yaml.safe_load((DECKS / "quotae_transport.yaml").read_text())
    first, second = deck["environment"]["prorated"]
    deck["environment"]["prorated"] = [{**second, "name": "divergence"}, {**first, "name": "upwelling"}]
    swapped = cli.tables("quotae", write("deck.yaml", yaml.safe_dump(deck)), "--recruitment", "curve.yaml")["policies"]
    assert column(swapped, "mean_yield") == pytest.approx(column(policies, "mean_yield"))


def test_a_series_is_one_whatever_the_case_of_its_name(cli, write):
    sample, series = DECKS / "recruit_transport.yaml", "mackerel_transport.csv"
    write(series, edited(series, "upwelling,1950", "Upwelling,1950"))
    assert cli.tables("recruit", sample, "--environment", series) == cli.tables("recruit", sample)
    write(series, edited(series, "upwelling,1950", ",1950"))
    assert 'row 6, column "series": the series has no name' in cli.error("recruit", sample, "--environment", series)


def test_the_saved_sigma_allows_for_the_parameters():
    spawners = np.linspace(100, 900, 12)
    recruits = 3 * spawners * np.exp(-0.002 * spawners + 0.4 * np.sin(np.arange(12) * 2.0))
    residual_sum = np.polyfit(spawners, np.log(recruits / spawners), 1, full=True)[1][0]
    saved = yaml.safe_load(fishsim.run("recruit", {"ssb": spawners, "rec": recruits}).saved())
    assert saved["scatter"]["sigma"] == pytest.approx(np.sqrt(residual_sum / 10))
