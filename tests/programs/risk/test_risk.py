"""`risk` against known answers, and against the scalar simulation."""

import math

import numpy as np
import pytest
import yaml
from scipy.stats import norm

from fishsim.models.simulation.deviates import ErrorModel, draw_deviates
from tests.scalar import simulate
from tests.support import DECKS, RICKER, column, only, where

OPTIONS = DECKS / "risk_options.yaml"
AGES = [(5000, 0.3, 1.6, 1.3), (4000, 0.8, 1.4, 1.2), (3000, 1, 1.2, 1.1), (2000, 1, 1.05, 1.03)]
RULE = {"lower": 2000, "upper": 5000, "lower_share": 0.1, "sublegal": 0.1, "m": 0.4}


def stock(write, recruitment, ages=AGES, run=None, **settings):
    names = ("biomass", "proportion_spawning", "annual_growth", "growth_to_capture")
    runs = {"years": 30, "last_age_at_recruitment": 2, "natural_mortality": 0.4, "sublegal_proportion": 0.1}
    runs |= {"lower_quota_level": 2000, "upper_quota_level": 5000, "lower_quota_proportion": 0.1}
    runs |= {"first_quota_proportion": 0.2, "quota_proportion_step": 0.4, "quota_proportion_count": 2, **(run or {})}
    rows = [{"age": age, **dict(zip(names, row, strict=True))} for age, row in enumerate(ages, 1)]
    return write(
        "stock.yaml",
        yaml.safe_dump({"program": "risk", "recruitment": recruitment, "ages": rows, "runs": [runs], **settings}),
    )


def recruits_only(write, recruitment="REC=1000", run=None, **settings):
    """Spawners are last year's recruits and the catch is a tenth of them, so both have the deviates' law."""
    rule = {"last_age_at_recruitment": 1, "lower_quota_level": 0, "upper_quota_level": 0, "first_quota_proportion": 0.1}
    rule |= {"quota_proportion_count": 1, "years": 21, **(run or {})}
    return stock(write, recruitment, [(1000, 1, 1, 1), (0, 0, 1, 1)], rule, **{"burn_in": 1, "limit": 500, **settings})


def paths(tables, name):
    rows = tables["trajectories"]
    return np.reshape(column(rows, name), (rows[-1]["replicate"], -1))


def test_statistics_of_independent_lognormal_years(cli, write):
    sigma, replicates, years = 0.6, 20_000, 20
    (row,) = cli.tables("risk", recruits_only(write), "--sigma", sigma, "--replicates", replicates)["policies"]
    law = norm(math.log(1000) - sigma**2 / 2, sigma)
    low = law.cdf(math.log(500))
    ever = 1 - (1 - low) ** years
    errors = {
        "mean_yield": (100, 100 * math.sqrt(math.expm1(sigma**2) / years / replicates)),
        "risk_per_year": (low, math.sqrt(low * (1 - low) / years / replicates)),
        "risk_ever": (ever, math.sqrt(ever * (1 - ever) / replicates)),
    }
    for name, (value, error) in errors.items():
        assert row[name] == pytest.approx(value, abs=4 * error)
        assert row[f"{name}_se"] == pytest.approx(error, rel=0.1)
    for percent in (5, 25, 50, 75, 95):
        assert row[f"spawning_biomass_p{percent}"] == pytest.approx(math.exp(law.ppf(percent / 100)), rel=0.01)
        assert row[f"yield_p{percent}"] == pytest.approx(math.exp(law.ppf(percent / 100)) / 10, rel=0.01)
    assert row["yield_change"] == pytest.approx(2 * math.erf(sigma / 2), rel=0.01)  # twice a lognormal's Gini
    assert row["share_closed"] == row["share_rmax_capped"] == 0


def test_deviates_are_stationary_from_the_first_year(cli, write):
    settings = (
        "--sigma",
        0.5,
        "--rho",
        0.7,
        "--replicates",
        5000,
        "--trajectories",
        "best",
        "--trajectory-replicates",
        5000,
    )
    logs = np.log(paths(cli.tables("risk", recruits_only(write), *settings), "recruitment") / 1000)
    assert logs.std(axis=0) == pytest.approx(0.5, abs=0.02)
    assert np.exp(logs).mean() == pytest.approx(1, abs=0.015)
    assert np.corrcoef(logs[:, 1:].ravel(), logs[:, :-1].ravel())[0, 1] == pytest.approx(0.7, abs=0.01)


def test_rmax_caps_recruitment_and_says_how_often(cli, write):
    deck = recruits_only(write, run={"maximum_recruitment": 1500})
    result = cli.json("risk", deck, "--sigma", 0.6, "--replicates", 5000)
    (row,) = result["tables"]["policies"]
    assert row["share_rmax_capped"] == pytest.approx(norm.sf((math.log(1.5) + 0.18) / 0.6), abs=0.005)
    assert row["spawning_biomass_p95"] == 1500
    assert "RMAX capped recruitment in 16" in " ".join(result["notes"])


def test_every_statistic_equals_the_scalar_simulations(cli, write):
    replicates, years, burn_in, limit = 40, 30, 5, 4000
    errors = ErrorModel(replicates, 7, 0.9, 0.6, assessment_cv=0.3, catch_cv=0.2)
    luck = draw_deviates(errors, years, np.dtype(float))
    deck = stock(write, "REC=1.2*SPOP*EXP(-1E-4*SPOP)", sigma=0.9, rho=0.6, assessment_cv=0.3, catch_cv=0.2)
    rows = cli.tables("risk", deck, "--replicates", replicates, "--seed", 7, "--limit", limit, "--burn-in", burn_in)[
        "policies"
    ]
    assert len(rows) == 4
    assert min(column(rows, "share_closed")) < max(column(rows, "share_closed"))
    for row in rows:
        rule = RULE | {"entry": row["age_at_recruitment"], "share": row["quota_proportion"]}
        histories = [
            simulate(
                AGES,
                rule,
                years,
                lambda year, spawners, n=n: 1.2 * spawners * math.exp(-1e-4 * spawners) * luck.recruitment[year, n],
                lambda year, n=n: luck.assessment_error[year, n],
                lambda year, n=n: luck.catch_error[year, n],
            )[burn_in:]
            for n in range(replicates)
        ]
        spawners, catch, _ = np.transpose(histories, (2, 0, 1))
        expected = {
            "mean_yield": catch.mean(),
            "mean_yield_se": catch.mean(axis=1).std(ddof=1) / math.sqrt(replicates),
            "mean_spawning_biomass": spawners.mean(),
            "yield_change": np.abs(np.diff(catch)).mean() / catch.mean(),
            "share_closed": (catch == 0).mean(),
            "risk_per_year": (spawners < limit).mean(),
            "prob3": (spawners < limit).mean(axis=0).max(),
            "risk_ever": (spawners < limit).any(axis=1).mean(),
            **{f"yield_p{p}": np.percentile(catch, p) for p in (5, 50, 95)},
            **{f"spawning_biomass_p{p}": np.percentile(spawners, p) for p in (5, 50, 95)},
        }
        assert {name: row[name] for name in expected} == pytest.approx(expected, rel=2e-5, abs=1e-5)


@pytest.mark.parametrize("arguments", [["quotae_transport.dat"], ["quotae_california.dat", *RICKER]])
def test_without_chance_the_result_is_quotaes(cli, arguments):
    deck, *options = DECKS / arguments[0], *arguments[1:]
    expected = cli.tables("quotae", deck, *options)["policies"]
    rows = cli.tables("risk", deck, *options, "--sigma", 0, "--replicates", 3)["policies"]
    for name in ("run", "age_at_recruitment", "quota_proportion", "mean_yield"):
        assert column(rows, name) == pytest.approx(column(expected, name), rel=2e-7)
    assert not any(column(rows, "mean_yield_se"))


def test_every_policy_meets_the_same_replicates(cli, write):
    deck = stock(write, "REC=3000", sigma=0.8, replicates=20)
    rows = cli.tables("risk", deck, "--trajectories", "1:0.2,1:2:0.6")["trajectories"]
    first, second = (where(rows, age_at_recruitment=age) for age in (1, 2))
    assert column(first, "recruitment") == column(second, "recruitment")
    assert column(first, "yield") != column(second, "yield")
    for row in first:
        f = row["fishing_mortality"]
        assert f / (f + 0.4) * -math.expm1(-f - 0.4) == pytest.approx(row["exploitation_rate"], abs=1e-9)


def test_another_seed_gives_other_deviates_and_more_replicates_keep_the_first(cli, write):
    def recruits(*options):
        return paths(
            cli.tables("risk", recruits_only(write, sigma=0.5), "--trajectories", "best", *options), "recruitment"
        )

    assert (recruits("--replicates", 10) == recruits("--replicates", 600)[:10]).all()
    assert (recruits("--replicates", 10) != recruits("--replicates", 10, "--seed", 1)).all()


def fitted(**scatter):
    return {"formula": "REC=a", "parameters": {"a": 1000}, "scatter": {"sigma": 0.4, "rho": 0.3, **scatter}}


def test_a_saved_fit_supplies_its_scatter_and_options_override_it(cli, write):
    deck = recruits_only(write, fitted(predicts="median"))
    tables = cli.tables("risk", deck, "--replicates", 5000)
    assert (tables["settings"][0]["sigma"], tables["settings"][0]["rho"]) == (0.4, 0.3)
    assert tables["policies"][0]["spawning_biomass_p50"] == pytest.approx(1000, rel=0.01)
    assert cli.tables("risk", deck, "--sigma", 0)["policies"][0]["spawning_biomass_p95"] == 1000


def test_residuals_come_in_blocks_that_wrap_round(cli, write):
    deck = recruits_only(write, fitted(residuals=np.log([1, 2, 3, 4, 5, 6, 7]).tolist()))
    tables = cli.tables("risk", deck, "--deviates", "residuals", "--block", 3, "--trajectories", "best")
    drawn = paths(tables, "recruitment") / 250  # their mean, 4, is scaled to the curve's 1000
    assert drawn == pytest.approx(np.round(drawn))
    blocks = np.round(drawn).reshape(-1, 3)
    assert set(blocks[:, 0]) == set(range(1, 8))
    assert (np.diff(blocks) % 7 == 1).all()


def test_observed_years_are_resampled_together(cli, write):
    series = [{"name": "one", "values": [1, 2, 3, 4, 5]}, {"name": "ten", "values": [10, 20, 30, 40, 50]}]
    deck = recruits_only(write, "REC=ENV(1)+ENV(2)", environment={"annual": series})
    tables = cli.tables("risk", deck, "--deviates", "environment", "--block", 7, "--trajectories", "best")
    drawn = paths(tables, "recruitment").reshape(-1, 7) / 11
    assert set(drawn[:, 0]) == {1, 2, 3, 4, 5}
    assert (np.diff(drawn) % 5 == 1).all()


def test_each_replicate_keeps_one_parameter_draw(cli, write):
    deck = recruits_only(write, fitted(draws={"a": [500, 2000]}))
    drawn = paths(cli.tables("risk", deck, "--sigma", 0, "--parameter-draws", "--trajectories", "best"), "recruitment")
    assert {tuple(set(row)) for row in drawn} == {(500,), (2000,)}


def test_draws_that_set_no_limit_to_the_stock_are_left_out_unless_capped(cli, write):
    scatter = {"sigma": 0.1, "draws": {"a": [1, 1, 1], "b": [1e-4, -1e-4, 2e-4]}}
    deck = stock(write, {"model": "ricker", "parameters": {"a": 1, "b": 1e-4}, "scatter": scatter})
    assert any("1 of the 3 bootstrap draws" in warning for warning in cli.json("risk", deck)["warnings"])
    capped = cli.json("risk", deck, "--maximum-recruitment", 50_000)
    assert not any("bootstrap" in warning for warning in capped["warnings"])
    assert capped["tables"]["policies"][0]["share_rmax_capped"] > 0.2


def test_a_runaway_stock_fails_with_its_policy(cli, write):
    message = cli("run", "risk", stock(write, "REC=SPOP*SPOP", sigma=0.1, limit=1), status=1).stderr
    assert "run 1, age at recruitment 1, quota proportion 0.2" in message
    assert "--maximum-recruitment" in message


def test_a_sweep_gives_each_rule_as_if_it_ran_alone(cli, write):
    deck = stock(
        write,
        "REC=3000",
        sigma=0.8,
        replicates=50,
        limit=3000,
        lower_quota_level=[0, 6000],
        upper_quota_level=[5000, 9000],
        lower_quota_proportion=[0.1, 0.3],
    )
    rows = cli.tables("risk", deck)["policies"]
    assert len(rows) == 3 * 2 * 4  # 6000 with 5000 is no rule
    alone = stock(
        write,
        "REC=3000",
        run={"lower_quota_level": 6000, "upper_quota_level": 9000, "lower_quota_proportion": 0.3},
        sigma=0.8,
        replicates=50,
        limit=3000,
    )
    swept = where(rows, lower_quota_level=6000, lower_quota_proportion=0.3)
    assert column(swept, "mean_yield") == pytest.approx(
        column(cli.tables("risk", alone)["policies"], "mean_yield"), rel=1e-6
    )


def test_the_recommended_rule_is_the_best_within_the_risk_and_is_tried_afresh(cli):
    tables = cli.tables("risk", OPTIONS, "--max-risk", 0.095, "--replicates", 4000)
    allowed = [row for row in tables["policies"] if row["risk_per_year"] <= 0.095]
    assert 0 < len(allowed) < 9
    first, chosen = tables["recommendation"][0], only(tables["recommendation"], confirmed=True)
    assert first["mean_yield"] == max(column(allowed, "mean_yield"))
    assert chosen["risk"] != chosen["fresh_risk"] <= 0.095
    assert "No rule is recommended" in cli("run", "risk", OPTIONS, "--max-risk", 0.001).stdout


def test_runs_of_bad_years_raise_the_risk_of_all_three_options(cli):
    """The table in docs/risk.md, to its Monte Carlo error."""
    for rho, risks in ((0, (0.003, 0.005, 0.005)), (0.56, (0.09, 0.11, 0.12))):
        rows = cli.tables("risk", OPTIONS, "--rho", rho)["policies"][::4]
        for row, risk in zip(rows, risks, strict=True):
            assert row["risk_per_year"] == pytest.approx(risk, abs=4 * row["risk_per_year_se"])


def test_a_limit_in_percent_is_of_the_unfished_mean(cli, write):
    assert cli.tables("risk", recruits_only(write), "--sigma", 0, "--limit", "30%")["settings"][0]["limit"] == 300


def test_figures(cli, tmp_path):
    cli("run", "risk", OPTIONS, "--replicates", 50, "--max-risk", 0.1, "--plot", "risk.svg")
    assert all(words in (tmp_path / "risk.svg").read_text() for words in ("Frontier", "5-95%", "Quota proportion"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--sigma", -1], "option --sigma: "),
        (["--rho", 1], "option --rho: "),
        (["--replicates", 0], "option --replicates: "),
        (["--replicates", 10**9], "past the limit"),
        (["--burn-in", 100], "option --burn-in: "),
        (["--max-risk", 5], "option --max-risk: "),
        (["--deviates", "residuals"], "residuals come from a saved fit"),
        (["--deviates", "environment"], "no environmental terms"),
        (["--parameter-draws"], "fit it with --bootstrap"),
        (["--trajectories", "1:0.35"], "has the quota proportions 0.3, 0.5, 0.7"),
        (["--upper-quota-level", 10], "below the lower quota level"),
    ],
)
def test_bad_settings(cli, options, message):
    assert message in cli.error("risk", OPTIONS, *options)


def test_sigma_has_no_default(cli):
    assert "--sigma" in cli.error("risk", DECKS / "quotae_transport.dat")


def test_an_assessment_cv_is_a_cv(cli, write):
    tables = cli.tables("risk", recruits_only(write), "--sigma", 0, "--assessment-cv", 1, "--replicates", 4000)
    (row,) = tables["policies"]
    assert row["yield_p50"] == pytest.approx(
        100 / math.sqrt(2), rel=0.015
    )  # a lognormal's median is mean / sqrt(1 + CV^2)


@pytest.mark.parametrize("lag", [1, 3])
def test_an_assessment_lag(cli, write, lag):
    job = recruits_only(write), "--sigma", 0.3, "--assessment-lag", lag, "--trajectories", "1:0.1", "--replicates", 5
    tables = cli.tables("risk", *job)
    spawners = paths(tables, "spawning_biomass")
    assert paths(tables, "quota") == pytest.approx(0.1 * spawners[:, np.maximum(np.arange(21) - lag, 0)], rel=1e-6)


def test_a_limit_in_percent_is_of_the_long_run_whatever_the_years(cli, write):
    collapsed = [(biomass / 1000, *rest) for biomass, *rest in AGES]
    deck = stock(write, "REC=5000*SPOP/(4000+SPOP)", collapsed, sigma=0)
    rule = RULE | {"entry": 1, "share": 0, "lower_share": 0}
    unfished = simulate(collapsed, rule, 500, lambda year, spawners: 5000 * spawners / (4000 + spawners))[-1][0]
    for years in (3, 60):
        assert cli.tables("risk", deck, "--years", years)["settings"][0]["limit"] == pytest.approx(0.2 * unfished)


@pytest.mark.parametrize(
    ("options", "objective", "limits"),
    [
        ((), "mean_yield", {}),
        (("--objective", "median"), "yield_p50", {}),
        (("--max-closed", 0.03), "mean_yield", {"share_closed": 0.03}),
        (("--max-change", 0.35), "mean_yield", {"yield_change": 0.35}),
        (("--risk-measure", "prob3"), "mean_yield", {"prob3": 0.1}),
    ],
)
def test_objectives_and_limits(cli, write, options, objective, limits):
    deck = stock(
        write,
        "REC=1.5*SPOP*EXP(-1E-4*SPOP)",
        sigma=1.2,
        rho=0.6,
        limit=3000 if options else 6000,
        max_risk=0.1,
        replicates=300,
    )
    job = deck, "--lower-quota-level", "0,5000,15000", "--quota-proportion-step", 0.1, "--quota-proportion-count", 9
    result = cli.json("risk", *job, *options)
    limits = limits if "prob3" in limits else {"risk_per_year": 0.1} | limits
    allowed = [row for row in result["tables"]["policies"] if all(row[name] <= most for name, most in limits.items())]
    first, best = result["tables"]["recommendation"][0], max(allowed, key=lambda row: row[objective])
    shown = ("mean_yield", "yield_p50", "share_closed", "yield_change")
    assert [first[name] for name in shown] == [best[name] for name in shown]
    if not options:
        warnings = " ".join(result["warnings"])
        assert f"closes the fishery in {best['share_closed']:.0%} of years" in warnings
        assert "lower quota level is the highest tried, 15,000" in warnings
        assert f"closed in {best['share_closed']:.1%} of years" in " ".join(cli("run", "risk", *job).stdout.split())
