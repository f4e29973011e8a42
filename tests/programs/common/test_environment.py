"""One environment for recruit, refpoints, project, mse and risk. Expected values are worked out here, by hand."""

import numpy as np
import pytest
import yaml

import fishsim
from tests.support import DECKS, ROOT, table_text

FAULTS = ROOT / "tests" / "data" / "climate"
YEARS = np.arange(1985, 2025)
SST = np.round(15 + np.random.default_rng(3).standard_normal(len(YEARS)), 2)
PAST = {"year": YEARS, "sst": SST}
AHEAD = np.arange(2025, 2045)
STOCK = {"age": [1, 2, 3], "number": [1000, 600, 400], "m": 0.4, "weight": [0.5, 1, 1.5], "maturity": [0, 1, 1]}
STOCK |= {"selectivity": 1}
EXACT = {"sigma": 0, "start_cv": 0, "blim": 1, "f": 0.2, "start": "today", "trajectories": 1}


def curve(lag=1):
    """Recruits are 1,000 times the temperature of their year of spawning, so each can be traced to its year."""
    return {"formula": "REC=1000*SST", "lag": lag, "recruit_age": 1}


def replicates(result, column, scenario=None):
    table = result.tables["trajectories"]
    rows = table["scenario"] == scenario if scenario else slice(None)
    return table[column][rows].reshape(table["replicate"].max(), -1)


def simulated(environment=PAST, count=200, **settings):
    settings = EXACT | {"recruitment": curve(), "replicates": count, "trajectory_replicates": count} | settings
    return fishsim.run("mse", STOCK, environment=environment, **settings)


def said(result):
    return " ".join(result.pages().split())


def scenarios(**levels):
    """A table of scenarios, each from its values for the years ahead."""
    return {
        "scenario": np.repeat(list(levels), len(AHEAD)),
        "year": np.tile(AHEAD, len(levels)),
        "sst": np.concatenate([np.broadcast_to(values, len(AHEAD)) for values in levels.values()]),
    }


@pytest.fixture(scope="module")
def assessed():
    biology = {"m": 0.3, "weights": [0.1, 0.25, 0.45, 0.65, 0.85, 1, 1.2], "maturity": [0, 0.5, 1, 1, 1, 1, 1]}
    terminal = {"method": "murphy", "terminal_f": 0.2, "terminal_selectivity": "recent"}
    return fishsim.run("vpa", FAULTS / "catch.csv", **biology, **terminal)


@pytest.fixture(scope="module")
def fitted(assessed):
    return fishsim.run("recruit", assessed, environment=FAULTS / "sst.csv", term="sst")


def fp05(result):
    points = result.tables["reference_points"]
    return points["f"][points["name"] == "fp05"][0]


def test_a_yearly_file_is_the_same_as_a_column_of_the_pairs():
    pairs = np.genfromtxt(FAULTS / "pairs.csv", delimiter=",", names=True)
    sst = np.genfromtxt(FAULTS / "sst.csv", delimiter=",", names=True)["sst"][: len(pairs)]
    design = np.column_stack([np.ones(len(pairs)), pairs["ssb"], sst])
    coefficient = np.linalg.lstsq(design, np.log(pairs["rec"] / pairs["ssb"]))[0][-1]
    result = fishsim.run("recruit", FAULTS / "pairs.csv", environment=FAULTS / "sst.csv", term="sst")
    assert result.tables["estimates"]["estimate"][-1] == pytest.approx(coefficient, rel=1e-6)


def test_the_variance_that_a_term_explains_stays_in_the_risk(assessed, fitted):
    """A separate simulation that resampled the series gave an Fp05 of 0.479, and without its variance it is 0.571."""
    sweep = {"blim": 15000, "f": "0:0.6:0.05", "replicates": 200}
    old = {"recruitment": FAULTS / "with_sst.yaml"} | sweep
    assert fp05(fishsim.run("mse", assessed, environment=FAULTS / "sst.csv", **old)) == pytest.approx(0.479, abs=0.015)
    kept = fishsim.run("mse", assessed, recruitment=fitted, **sweep)
    without = {key: value for key, value in yaml.safe_load(fitted.saved()).items() if key != "fitted_environment"}
    del without["format"], without["program"]
    given = {"recruitment": without, "environment": FAULTS / "sst.csv", "environment_years": "1980-2023"}
    assert fp05(kept) == pytest.approx(fp05(fishsim.run("mse", assessed, **given, **sweep)))
    assert "resampled in runs of 5 years" in said(kept)


@pytest.mark.parametrize(
    ("program", "settings"),
    [("mse", {"f": 0.3, "replicates": 5}), ("risk", {"replicates": 5}), ("project", {"f": 0.3, "start_cv": 0.1})],
)
def test_a_curve_saved_without_its_series_says_that_the_risk_is_understated(assessed, fitted, program, settings):
    old = fishsim.run(program, assessed, recruitment=FAULTS / "with_sst.yaml", **settings)
    assert any("the risk is understated" in warning for warning in old.warnings)
    new = fishsim.run(program, assessed, recruitment=fitted, **settings)
    assert not any("understated" in warning for warning in new.warnings)
    assert "The series sst is from the saved curve" in said(new)


def test_series_in_order_are_named_and_the_worst_year_is_given(cli, assessed):
    assessed.save("stock.yaml")
    listed = f"{{annual: [{{name: sst, file: {FAULTS / 'future.csv'}, column: sst}}]}}"
    options = ("--blim", 15000, "--f", "0:0.6:0.05", "--max-risk", 0.05, "--replicates", 200, "--years", 40)
    given = ("--recruitment", FAULTS / "with_sst.yaml", "--environment", listed, "--start-cv", 0.1)
    result = cli("run", "mse", "stock.yaml", *options, *given)
    printed = " ".join(result.stdout.split())
    assert "0.320 in the worst year (2064)" in printed
    assert "from 15.1 in 2025 to 16.66 in 2064" in printed
    assert "within the risk only on average" in result.stderr


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_recruits_have_the_environment_of_their_year_of_spawning(lag):
    future = 20 + np.arange(len(AHEAD))
    given = {"environment": [PAST, scenarios(warm=future)], "environment_scatter": False, "recruitment": curve(lag)}
    right = 1000 * np.r_[SST, future][len(SST) + 1 - lag :][:5]
    assert replicates(simulated(count=1, years=6, **given), "recruits")[0, 1:] == pytest.approx(right)
    forecast = fishsim.run("project", STOCK, f=0.2, years=6, **given).tables["projection"]
    assert forecast["recruits"][3:] == pytest.approx(right[2:])  # earlier ones may have parents that are not known
    assert forecast["year"][0] == 2025


def test_the_past_is_resampled_in_runs_of_years():
    alternating = {"year": YEARS, "sst": 15 + (-1.0) ** YEARS * np.linspace(1, 2, len(YEARS))}
    sst = replicates(simulated(alternating, block=4, years=8), "environment_sst")
    rows = np.abs(sst[..., None] - alternating["sst"]).argmin(axis=-1)
    assert alternating["sst"][rows] == pytest.approx(sst)
    steps = np.diff(rows) % len(YEARS)
    assert (steps[:, [0, 1, 2, 4, 5, 6]] == 1).all()
    assert (steps[:, 3] != 1).mean() > 0.9


def test_a_cold_spell_is_not_forgotten():
    slow = 15 + np.cos(2 * np.pi * (YEARS - 2014) / 20)  # whose last year is its coldest
    departures = slow - slow.mean()
    rho = departures[:-1] @ departures[1:] / (departures @ departures)
    sst = replicates(simulated({"year": YEARS, "sst": slow}, count=2000, years=8), "environment_sst")
    assert sst.mean(axis=0) == pytest.approx(15 - min(rho, 0.9) ** np.arange(1, 9), abs=0.05)


def test_scenarios_differ_by_their_levels_alone():
    result = simulated(environment_shift=[0, 2], environment_trend=[0, 0.1], years=10)
    observed = replicates(result, "environment_sst", "past climate")
    both = replicates(result, "environment_sst", "sst +2, sst +0.1 a year")
    assert both - observed == pytest.approx(np.tile(2 + 0.1 * np.arange(1, 11), (200, 1)))
    assert observed == pytest.approx(replicates(simulated(years=10), "environment_sst"))
    assert observed[:, 5:].std() == pytest.approx(SST.std(), rel=0.1)


def test_each_replicate_follows_one_member():
    members = scenarios(a=10.0, b=20.0)
    members = members | {"member": members["scenario"], "scenario": ["warm"] * 2 * len(AHEAD)}
    sst = replicates(simulated([PAST, members], count=1000, environment_scatter=False), "environment_sst")
    assert set(sst.ravel()) == {10, 20}
    assert (np.ptp(sst, axis=1) == 0).all()
    assert (sst == 10).mean() == pytest.approx(0.5, abs=0.05)


def test_a_past_and_its_scenarios_may_share_a_file():
    future = scenarios(low=14.0, high=16.0)
    apart = simulated([PAST, future], count=20)
    for label in ("", "observed", "historical"):
        past = PAST | {"scenario": [label] * len(YEARS)}
        together = simulated({name: np.r_[past[name], future[name]] for name in future}, count=20)
        assert together.tables["rules"]["landings_mean"] == pytest.approx(apart.tables["rules"]["landings_mean"])


def test_a_smooth_future_with_no_scenario_column_still_has_the_pasts_scatter():
    series = {"year": np.r_[YEARS, AHEAD], "sst": np.r_[SST, np.full(len(AHEAD), 16.0)]}
    given = {"recruitment": curve(), "first_year": 2025, "f": 0.2, "sigma": 0, "start_cv": 0, "years": 12}
    table = fishsim.run("project", STOCK, environment=series, **given).tables["percentiles"]
    assert table["recruits_p95"][-1] - table["recruits_p5"][-1] > 2000 * SST.std()
    assert table["recruits_p50"][-1] == pytest.approx(1000 * (16 + np.median(SST) - SST.mean()), rel=0.01)


def test_the_rule_that_is_safe_under_every_scenario_and_its_cost(assessed, fitted):
    aims = {"f": "0.1:0.6:0.05", "blim": 15000, "max_risk": 0.05, "f_cv": 0.2, "replicates": 200, "start": "steady"}
    both = fishsim.run("mse", assessed, recruitment=fitted, environment_shift="sst=0,0.7", **aims)
    alone = [fishsim.run("mse", assessed, recruitment=fitted, environment_shift=shift, **aims) for shift in (0, 0.7)]
    mild, harsh = (one.tables["rules"] for one in alone)
    assert both.tables["rules"]["prob1"] == pytest.approx(np.r_[mild["prob1"], harsh["prob1"]])
    is_safe = np.maximum(mild["prob1"], harsh["prob1"]) <= 0.05
    best = np.where(is_safe, mild["landings_mean"] + harsh["landings_mean"], 0).argmax()
    table = both.tables["scenarios"]
    assert table["rule"].tolist() == [best + 1] * 2
    most = mild["landings_mean"][mild["prob1"] <= 0.05].max()
    assert table["cost"][0] == pytest.approx(1 - mild["landings_mean"][best] / most)
    assert table["cost"][0] > 0.02
    assert f"Recommended under both scenarios, rule {best + 1}" in said(both)


def test_a_changing_climate_is_judged_by_its_worst_year(assessed, fitted):
    aims = {"f": "0:0.6:0.05", "blim": 15000, "max_risk": 0.05, "start_cv": 0.1, "replicates": 200}
    result = fishsim.run("mse", assessed, recruitment=fitted, environment=FAULTS / "future.csv", **aims)
    assert result.tables["scenarios"]["prob3"][0] <= 0.05
    assert result.tables["yearly"]["year"].max() == 2064
    assert any("sst leaves the range that was fitted, 12.75 to 15.89" in warning for warning in result.warnings)
    mild = fishsim.run("mse", assessed, recruitment=fitted, environment_shift=0.2, f=0.3, replicates=20)
    assert not any("leaves the range" in warning for warning in mild.warnings)


def test_fmsy_moves_with_the_series_as_if_the_curve_were_scaled():
    given = {"recruitment": "REC=1500*SPOP/(200+SPOP)*EXP(0.3*(SST-15))", "environment": PAST}
    stock = DECKS / "atlantic_at_age.csv"
    tables = fishsim.run("refpoints", stock, environment_shift=[0, 1], **given).tables
    rows = [(SST.mean() + 1, tables["steady_states"], 1), (SST.min(), tables["by_environment"], 0)]
    for sst, table, row in rows:
        scaled = f"REC={1500 * np.exp(0.3 * (sst - 15))}*SPOP/(200+SPOP)"
        points = fishsim.run("refpoints", stock, recruitment=scaled).tables["reference_points"]
        right = [points[name][points["name"] == "fmsy"][0] for name in ("f", "yield")]
        assert [table["fmsy"][row], table["msy"][row]] == pytest.approx(right)
    one = fishsim.run("refpoints", stock, environment_shift=1, **given).tables["reference_points"]
    assert one["f"][one["name"] == "fmsy"] == pytest.approx(tables["steady_states"]["fmsy"][1])


def test_bias_correction_allows_for_the_scatter_of_the_environment(assessed, fitted):
    saved = yaml.safe_load(fitted.saved())
    values = saved["fitted_environment"]["terms"]["sst"]["values"]
    sst = np.array([values[year] for year in saved["fitted_environment"]["years"]])
    right = np.exp(saved["parameters"]["sst"] * (sst - sst.mean())).mean() * np.exp(saved["scatter"]["sigma"] ** 2 / 2)
    recruits = [
        fishsim.run("project", assessed, recruitment=fitted, f=0.2, bias_correct=raised).tables["projection"][
            "recruits"
        ]
        for raised in (True, False)
    ]
    assert recruits[0][0] / recruits[1][0] == pytest.approx(np.exp(saved["scatter"]["sigma"] ** 2 / 2), rel=1e-6)
    assert recruits[0][1] / recruits[1][1] == pytest.approx(right, rel=1e-6)


def test_a_forecast_draws_the_environment():
    white = {"year": YEARS, "sst": np.tile([10.0, 20.0], len(YEARS) // 2)}
    given = {"recruitment": curve(), "environment": white, "f": 0.2, "sigma": 0, "start_cv": 0}
    table = fishsim.run("project", STOCK, **given).tables["percentiles"]
    assert [table["recruits_p5"][2], table["recruits_p95"][2]] == pytest.approx([10_000, 20_000])


def test_risk_with_the_decks_series_in_a_file_is_quotae():
    deck = DECKS / "quotae_transport.dat"
    given = {"environment": DECKS / "mackerel_transport.csv", "environment_scatter": False, "sigma": 0}
    policies = fishsim.run("risk", deck, limit=20000, **given).tables["policies"]
    assert policies["mean_yield"] == pytest.approx(
        fishsim.run("quotae", deck).tables["policies"]["mean_yield"], rel=1e-5
    )


def test_a_term_of_some_months_is_made_again_from_a_monthly_file(write):
    random = np.random.default_rng(1)
    months = random.normal(0, 1, (len(YEARS) + 6, 12))
    names = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
    wind = write("wind.csv", table_text(year=range(1985, 2031), **dict(zip(names, months.T, strict=True))))
    winter = (months[:-1, 11] + months[1:, 0] + months[1:, 1]) / 3  # of 1986 on
    ssb = random.uniform(500, 2000, len(YEARS) - 1)
    pairs = {"year": YEARS[1:], "ssb": ssb, "rec": 2 * ssb * np.exp(-ssb / 1000 + 0.5 * winter[: len(ssb)])}
    fit = fishsim.run("recruit", pairs, environment=wind, term="wind:dec-feb", recruits_in="numbers")
    given = {"recruitment": fit, "environment": wind, "first_year": 2025, "f": 0.2}
    table = fishsim.run("project", STOCK, **given).tables["projection"]
    parents = table["spawning_biomass"][:2]
    assert table["recruits"][1:] == pytest.approx(2 * parents * np.exp(-parents / 1000 + 0.5 * winter[39:41]), rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"environment": [PAST, scenarios(warm=16.0)], "years": 25}, '"warm" has no value of sst for 2045'),
        ({"environment_trend": 0.1, "start": "steady"}, "a steady state needs a climate that does not change"),
        ({"environment_shift": "wind=1"}, 'nothing here reads a series "wind"'),
        ({"environment": [PAST, scenarios(warm=16.0)], "environment_scenario": "hot"}, '"hot" is not a scenario'),
        ({"environment": [PAST, PAST]}, 'two series are called "sst"'),
        ({"environment_years": "2022-2030"}, "sst is known for 1985-2024; choose at least 5"),
        ({"recruitment": "REC=1000", "environment": None, "environment_shift": 1}, "needs a curve with an environ"),
    ],
)
def test_bad_input_is_refused(settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        simulated(**settings)


@pytest.mark.parametrize(
    ("environment", "doubt"),
    [
        ({"year": YEARS, "sst": np.where(YEARS == 1990, -999, SST)}, "sst is -999 in 1990"),
        ([PAST, scenarios(raw=SST[: len(AHEAD)])], "overstates the risk"),
    ],
)
def test_doubtful_series_are_warned_of(environment, doubt):
    assert any(
        doubt in warning
        for warning in fishsim.check("mse", STOCK, **EXACT, recruitment=curve(), environment=environment).warnings
    )


def test_a_past_that_has_a_trend_is_warned_of(assessed, fitted):
    warmed = {"year": np.arange(1980, 2025), "sst": np.linspace(13.5, 15.5, 45) + 0.2 * (-1.0) ** np.arange(45)}
    given = {"recruitment": fitted, "environment": warmed}
    assert any("--environment-years 2015-2024" in one for one in fishsim.run("refpoints", assessed, **given).warnings)
    recent = fishsim.run("refpoints", assessed, environment_years="2015-2024", **given)
    assert not any("has a trend" in one for one in recent.warnings)


@pytest.mark.parametrize("form", ["two files", "one file"])
def test_a_future_with_no_scenario_column_is_found_for_a_stock_with_no_year(form):
    cooling = np.round(15 - 0.05 * np.arange(len(AHEAD)), 2)
    files = [PAST, {"year": AHEAD, "sst": cooling}]
    if form == "one file":
        files = {"year": np.r_[YEARS, AHEAD], "sst": np.r_[SST, cooling]}
    named = simulated([PAST, scenarios(cool=cooling)], count=20).tables["yearly"]
    found = simulated(files, count=20).tables["yearly"]
    assert found["year"].tolist() == AHEAD.tolist()
    assert found["ssb_mean"] == pytest.approx(named["ssb_mean"])


def test_model_output_that_overlaps_the_past_is_no_observation(assessed, fitted):
    years = np.arange(2015, 2045)
    output = {"year": years, "sst": 15 + 0.5 * np.random.default_rng(0).standard_normal(len(years))}
    given = {"recruitment": fitted, "f": 0.3, "blim": 15000, "replicates": 20, "environment_scatter": False}
    plain = fishsim.run("mse", assessed, environment=output, **given)
    named = fishsim.run("mse", assessed, environment=output | {"scenario": ["warm"] * len(years)}, **given)
    assert plain.tables["yearly"]["ssb_mean"] == pytest.approx(named.tables["yearly"]["ssb_mean"])
    assert "as observed up to 2024" in said(plain)


def test_one_more_observed_year_is_no_scenario(assessed, fitted):
    given = {"recruitment": fitted, "environment": {"year": [2024, 2025], "sst": [15.11, 13.0]}, "f": 0.3}
    table = fishsim.run("project", assessed, **given).tables["environment"]
    assert (table["mean"][0], table["observed"].tolist()) == (13, [True, False, False])


def test_a_file_that_is_not_the_series_that_was_fitted(assessed, fitted):
    real = np.genfromtxt(FAULTS / "sst.csv", delimiter=",", names=True)
    other = {"year": real["year"].astype(int), "sst": real["sst"] + 0.7}
    warnings = fishsim.check("refpoints", assessed, recruitment=fitted, environment=other).warnings
    assert any("is 0.7 higher on average in 1980-2024" in warning for warning in warnings)


def test_members_are_paired_by_name_whatever_their_order():
    members = scenarios(a=10.0, b=20.0)
    rows = {"model": np.tile(members["scenario"], 2), "member": ["r1"] * 80, "scenario": np.repeat(["x", "y"], 40)}
    rows |= {name: np.tile(members[name], 2) for name in ("year", "sst")}
    order = np.r_[:40, 79:39:-1]
    result = simulated([PAST, {name: np.array(values)[order] for name, values in rows.items()}], count=20)
    assert (replicates(result, "ssb", "x") == replicates(result, "ssb", "y")).all()


def test_resampling_every_year_leaves_the_past_as_it_was():
    recruits = replicates(simulated(recruitment=curve(2), deviates="environment"), "recruits")
    assert recruits[:, 1] == pytest.approx(1000 * SST[-1])
    assert recruits[:, 2].std() > 500


def test_a_winter_term_joins_the_last_december_to_the_scenario():
    past = {"year": np.repeat(YEARS, 12), "month": np.tile(range(1, 13), len(YEARS)), "sst": np.repeat(SST, 12)}
    ahead = {"year": np.repeat(AHEAD, 12), "month": np.tile(range(1, 13), len(AHEAD))}
    ahead |= {"sst": np.full(240, 18.0), "scenario": ["warm"] * 240}
    given = {"recruitment": "REC=1000*[sst_dec_feb]", "environment": [past, ahead], "environment_scatter": False}
    recruits = fishsim.run("project", STOCK, f=0.2, **given).tables["projection"]["recruits"]
    assert recruits[1:] == pytest.approx([1000 * (SST[-1] + 36) / 3, 18000])


def test_a_file_that_nothing_reads_is_warned_of():
    future = scenarios(warm=16.0)
    future["tos"] = future.pop("sst")
    assert any("no term or rule reads tos" in warning for warning in simulated([PAST, future], count=2).warnings)


def test_a_few_later_observations_are_no_projection():
    stock = fishsim.run("vpa", DECKS / "vpa_parrish.yaml")  # of 1970, and the series go on to 1975
    given = {"recruitment": "ricker-transport", "environment": DECKS / "mackerel_transport.csv"}
    assert "upwelling is as observed up to 1975" in said(fishsim.run("project", stock, f=0.3, **given))


def test_flim_is_that_of_the_scenario(assessed, fitted):
    """A shift multiplies recruits, and so the slope of the hockey stick. At Flim, the spawners per recruit undo that."""
    given = {"recruitment": fitted, "ices": True, "blim": 15000, "replicates": 100, "f": "0:1.2:0.1"}
    points = fishsim.run("mse", assessed, environment_shift=[0, 0.5], **given).tables["reference_points"]
    flim = points["f"][points["name"] == "flim"]
    past, warm = fishsim.run("refpoints", assessed, f=flim).tables["curves"]["spawners_per_recruit"]
    assert past / warm == pytest.approx(np.exp(0.5 * fitted.tables["estimates"]["estimate"][-1]), rel=0.03)


def test_an_unlabelled_projection_does_not_push_the_scenarios_into_the_past():
    smooth = {"year": AHEAD, "sst": np.linspace(15, 14, len(AHEAD))}
    result = simulated([PAST, smooth, scenarios(warm=16.0)], count=5)
    assert (len(result.tables["scenarios"]["scenario"]), result.tables["yearly"]["year"][0]) == (2, 2025)


def test_recruit_never_fits_to_scenarios_beside_observations(assessed, fitted):
    real = np.genfromtxt(FAULTS / "sst.csv", delimiter=",", names=True)
    years = real["year"].astype(int)
    mixed = {"year": years, "sst": real["sst"], "scenario": np.where(years < 2010, "observed", "rcp")}
    assert fishsim.run("recruit", assessed, environment=mixed, term="sst").tables["fits"]["n"][0] == 30


def test_a_models_bias_shows_in_its_historical_rows(assessed, fitted):
    real = np.genfromtxt(FAULTS / "sst.csv", delimiter=",", names=True)
    model = {"year": np.r_[real["year"].astype(int), AHEAD], "sst": np.r_[real["sst"] + 1, np.full(20, 16.0)]}
    model["scenario"] = np.where(model["year"] < 2015, "historical", "ssp126")
    warnings = fishsim.check("refpoints", assessed, recruitment=fitted, environment=model).warnings
    assert any("is 1 higher on average in 1980-2024" in warning for warning in warnings)


def test_a_series_with_no_scenario_keeps_its_scatter():
    given = {"recruitment": "REC=1000*SST*WIND", "environment_scatter": False}
    result = simulated([PAST | {"wind": SST[::-1]}, scenarios(warm=16.0)], **given)
    assert (replicates(result, "environment_sst") == 16).all()
    assert replicates(result, "environment_wind").std() == pytest.approx(SST.std(), rel=0.1)


def test_a_yearly_file_for_a_term_of_some_months_is_warned_of():
    yearly = {"year": YEARS, "upwelling": 10 * SST, "divergence": -30 * SST}
    warnings = fishsim.check("refpoints", STOCK, recruitment="ricker-transport", environment=yearly).warnings
    assert any("the curve reads upwelling in Apr-Jun" in warning for warning in warnings)


def test_observations_of_years_to_come_are_warned_of():
    noisy = {"year": YEARS + 1000, "sst": SST}
    assert any("which has not yet come" in warning for warning in simulated(noisy, count=2).warnings)


def test_a_stock_far_past_the_dome_of_a_ricker_curve_is_no_sign_of_recruits_from_nothing():
    given = {"recruitment": "REC=8*SPOP*EXP(-2.9E-5*SPOP)", "sigma": 0.5}
    warnings = fishsim.check("risk", DECKS / "quotae_california.yaml", **given).warnings
    assert not any("from no spawners" in warning for warning in warnings)


def test_bias_correction_of_a_formula_is_for_its_environment_alone():
    given = {"recruitment": "REC=1000*EXP(SST-15)", "environment": PAST, "bias_correct": True}
    recruits = fishsim.run("refpoints", STOCK, **given).tables["reference_points"]["recruits"]
    assert recruits[0] == pytest.approx(1000 * np.exp(SST - 15).mean())
