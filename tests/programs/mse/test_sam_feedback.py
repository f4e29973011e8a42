"""Full feedback with the state-space model, on simulated stocks and on real ones."""

import io

import numpy as np
import pytest

import fishsim
from fishsim.errors import Notes
from fishsim.models.simulation import assessor
from fishsim.programs.jobs import read_input
from tests.cold_fits import misses_from_cold, refits_of
from tests.noisy_suite import FIRST_YEAR, MATURITY, WEIGHT, M, NoisyStock
from tests.programs.common.test_workers import LOCAL
from tests.programs.sam import test_sam_peers
from tests.simulated_suite import STOCK
from tests.support import DECKS, needs_peers, table_text

YEARS = 20
SURVEY_YEAR = FIRST_YEAR + YEARS  # it has the spring survey, and no catch
SMALL = {"recruitment": STOCK.curve(), "sigma": 0.4, "blim": 1, "f": 0.3, "years": 4, "replicates": 2}
RULE = {"assessment": "sam"} | SMALL


def fitted(folder, stock=None, **settings):
    stock = stock or NoisyStock(seed=3, years=YEARS)
    return fishsim.run("sam", stock.write(folder), **{"plus_group": True, "mean_f_ages": "3-6", "draws": 20} | settings)


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    return fitted(tmp_path_factory.mktemp("sam"), draws=400)


@pytest.fixture(scope="module")
def plain(fit):
    return fishsim.run("mse", fit, **RULE)


def estimates(result, name):
    table = result.tables["parameters"]
    own = table["name"] == name
    return table["estimate"][own][np.argsort(table["index"][own])]


def by_replicate(result, name):
    table = result.tables["trajectories"]
    return table[name].reshape(len(set(table["replicate"])), -1)


def last_rows(fit):
    """The last year of each survey in a refit, as a row."""
    return {series.survey: int(series.rows.max()) for series in fit.surveys}


# The true stock and its data


def test_the_truth_starts_from_the_draws_and_has_the_fits_error_in_survival(fit):
    """Only age 2 spawns, and its fish are last year's recruits. With no draws, those are the same in every replicate."""
    options = RULE | {"f": 0, "years": 2, "replicates": 400, "trajectories": 1, "trajectory_replicates": 400}
    intervals = fit.tables["intervals"]
    (se_log,) = intervals["se_log"][(intervals["name"] == "spawning_biomass") & (intervals["year"] == SURVEY_YEAR)]
    first_ssb = by_replicate(fishsim.run("mse", fit, **options), "ssb")[:, 0]
    assert np.log(first_ssb).std() == pytest.approx(se_log, rel=0.15)

    options["maturity"] = [0, 1, 0, 0, 0, 0, 0, 0]
    for stated, sigma in (({}, np.exp(estimates(fit, "logSdLogN")[1])), ({"survival_cv": 0.5}, 0.5)):
        result = fishsim.run("mse", fit, **options | stated)
        survivors = by_replicate(result, "recruits")[:, 0] * np.exp(-M[0]) * WEIGHT[1]
        errors = np.log(by_replicate(result, "ssb")[:, 1] / survivors)
        assert errors.std() == pytest.approx(sigma, rel=0.1)
        assert errors.mean() == pytest.approx(0, abs=0.15 * sigma)


def test_the_data_have_the_fits_catchabilities_powers_plus_groups_and_covariance(tmp_path):
    rows = ["-1 -1 -1 -1 -1 -1 -1 -1", "0 -1 -1 -1 -1 -1 -1 -1", "-1 -1 -1 -1 -1 -1 -1 -1"]
    (tmp_path / "model.cfg").write_text("\n".join(["# A power at age 1 in spring", "$keyQpow", *rows, ""]))
    fit = fitted(tmp_path, survey_plus_group={"Autumn trawl": True}, survey_correlation={"Spring trawl": "ar"})
    fit.save(tmp_path / "stock.yaml")
    inputs = read_input("mse", tmp_path / "stock.yaml", RULE, Notes())
    _, first_fit, model = inputs.feedback.assessment
    stock, numbers = inputs.job.model.stock, np.geomspace(50_000, 900, 8)
    deviates = np.vstack([np.zeros(20), np.eye(20)])  # for 7 + 5 series and 8 ages
    data = model.year_of_data(first_fit.history, stock, np.tile(numbers, (21, 1, 1)), np.full((21, 1), 0.4), deviates)
    logs = np.hstack([data.log_indices, np.log(data.catch)])

    f = 0.4 * stock.selectivity
    spring, autumn = (numbers * np.exp(-time * (f + M)) for time in (0.15, 0.75))
    spring[0] **= np.exp(estimates(fit, "logQpow")[0])
    q = np.exp(estimates(fit, "logFpar"))[[0, 1, 2, 3, 4, 5, 5, 6, 7, 8, 9, 9]]
    catch = numbers * f / (f + M) * (1 - np.exp(-f - M))
    assert np.exp(logs[0]) == pytest.approx([*(q * [*spring[:7], *autumn[:4], autumn[4:].sum()]), *catch], rel=1e-3)

    correlation = np.eye(20)
    apart = np.abs(np.arange(7) - np.arange(7)[:, None])
    correlation[:7, :7] = 0.5 ** (apart * np.exp(estimates(fit, "transfIRARdist")))
    sigma = np.exp(estimates(fit, "logSdLogObs"))[[1] * 7 + [2] * 5 + [0] * 8]
    errors = logs[1:] - logs[0]
    assert errors.T @ errors == pytest.approx(correlation * np.outer(sigma, sigma), abs=1e-4)


@pytest.mark.parametrize(("lag", "years_ahead"), [(0, 0), (1, 1), (2, 1)])
def test_a_survey_comes_as_early_as_it_did_once_it_has_been_made(fit, lag, years_ahead):
    _, years = refits_of(fit, **SMALL | {"assessment_lag": lag, "years": lag + 3})
    real_values = NoisyStock(seed=3, years=YEARS).indices["Spring trawl"][:, 0]
    for last_catch, (_, refit) in enumerate(years, YEARS):
        assert last_rows(refit) == {"Spring trawl": last_catch + years_ahead, "Autumn trawl": last_catch}
        assert refit.surveys[0].rows.tolist() == list(range(last_catch + years_ahead + 1))
        assert refit.surveys[0].values[1, : YEARS + 1] == pytest.approx(real_values, rel=1e-3)
    assert len(years) == 2


def test_a_value_has_the_weight_of_the_last_real_one(tmp_path):
    """A weight of 4 halves the standard deviation, in the simulated catch and in the refits alike."""
    weights = table_text(fleet=[1], year=[SURVEY_YEAR - 1], age=[3], weight=[4])
    fit = fitted(tmp_path, observation_weights=io.StringIO(weights))
    result, years = refits_of(fit, **SMALL)
    errors = result.tables["observation_errors"]
    sigma = np.exp(estimates(fit, "logSdLogObs")[0])
    assert errors["sigma"][errors["source"] == "catch"] / sigma == pytest.approx([1, 1, 0.5, 1, 1, 1, 1, 1], rel=1e-3)
    assert years[-1][1].kept[0].model.weights[0, SURVEY_YEAR + 1, 3] == 4


# Every setting counts


@pytest.mark.parametrize("key", ["survey_cv", "catch_at_age_cv", "survival_cv"])
def test_a_stated_error_replaces_the_fits(fit, plain, key):
    result = fishsim.run("mse", fit, **RULE | {key: 0.55})
    assert result.tables["rules"]["ssb_bias"] != plain.tables["rules"]["ssb_bias"]
    assert "0.55, as given" in " ".join(result.notes)
    errors = result.tables["observation_errors"]
    is_catch = errors["source"] == "catch"
    is_stated = {"survey_cv": ~is_catch, "catch_at_age_cv": is_catch, "survival_cv": False}[key]
    assert np.array_equal(errors["sigma"], np.where(is_stated, 0.55, plain.tables["observation_errors"]["sigma"]))


def test_it_says_what_it_assumed_and_warns_of_nothing(plain):
    for words in ("assessed by SAM", "process error in survival", "has Spring trawl for the year after its last catch"):
        assert words in plain.pages().replace("\n  ", " ")
    assert plain.warnings == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"xsa": {"fse": 1}}, "keyword xsa: this has no use with --assessment sam"),
        ({"ssb_cv": 0.2}, "this stands for the assessment's error"),
        ({"assessment": "xsa"}, "needs a stock that vpa tuned .* for this stock, give --assessment sam"),
    ],
)
def test_what_it_cannot_use_is_refused(fit, options, message):
    with pytest.raises(fishsim.InputError, match=message):
        fishsim.run("mse", fit, **RULE | options)


def test_a_stock_that_it_did_not_fit_is_refused():
    tuned = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False)
    with pytest.raises(fishsim.InputError, match=r"fishsim run sam DATA --save .* give --assessment xsa"):
        fishsim.run("mse", tuned, **RULE)


def test_two_years_of_surveys_alone_are_refused(tmp_path):
    stock = NoisyStock(seed=3, years=YEARS)
    stock.catch[-1] = np.nan
    with pytest.raises(fishsim.InputError, match=r"go on for 2 years after the last catch.* --years 1990-2009"):
        fishsim.run("mse", fitted(tmp_path, stock), **RULE)
    assert fishsim.run("mse", fitted(tmp_path, stock, years="1990-2009"), **RULE).tables["rules"]["fits"] == 4


# Two routes, one answer


def test_a_saved_stock_gives_the_digits_of_one_in_memory(fit, plain, tmp_path):
    fit.save(tmp_path / "stock.yaml")
    assert fishsim.run("mse", tmp_path / "stock.yaml", **RULE).to_json() == plain.to_json()


@pytest.mark.parametrize("years", [None, f"{FIRST_YEAR}-{SURVEY_YEAR - 1}"], ids=["survey ahead", "none ahead"])
def test_the_first_quota_comes_from_the_stock_that_sam_reported(tmp_path, years):
    fit = fitted(tmp_path, years=years)
    options = RULE | {"f": None, "quota_proportion": 0.1, "years": 2, "trajectories": 1}
    stock = fit.product().stock
    options["maturity"] = [0, *MATURITY[1:]]  # since with no survey ahead, the first age is assumed
    ssb = stock.number @ (WEIGHT * options["maturity"])
    assert by_replicate(fishsim.run("mse", fit, **options), "catch")[:, 0] == pytest.approx(0.1 * ssb, rel=1e-4)


@pytest.mark.parametrize("lag", [1, 0])
def test_with_tiny_errors_it_approaches_perfect_knowledge(tmp_path, monkeypatch, lag):
    """No data can foretell recruits, so they are constant, and the forecast's mean is of the last year alone."""
    monkeypatch.setattr(assessor, "RECRUIT_YEARS", 1)
    stock = NoisyStock(seed=1, years=YEARS, catch_sd=0.002, survey_sd=0.002, survival_sd=0.002, f_sd=0.002)
    fit = fitted(tmp_path, stock, draws=0)
    options = SMALL | {"recruitment": f"REC={stock.numbers[-2, 0]}", "sigma": 0, "replicates": 1, "years": 8}
    options |= {"btrigger": 2 * stock.ssb[-1], "trajectories": 1}
    known = fishsim.run("mse", fit, **options)
    assessed = fishsim.run("mse", fit, assessment="sam", assessment_lag=lag, **options)
    for name in ("catch", "ssb", "f"):
        assert by_replicate(assessed, name) == pytest.approx(by_replicate(known, name), rel=0.02)
    assert np.abs(assessed.tables["assessment"]["ssb_bias"]).max() < 0.01


def test_a_refit_is_a_fit_from_a_cold_start(fit):
    _, years = refits_of(fit, **SMALL | {"years": 6})
    misses = misses_from_cold(years)
    assert len(misses) == 8
    assert misses.max() < 1e-3


@pytest.mark.parametrize("case", ["closed", "gaps", "prior", "ricker"])
def test_so_it_is_on_an_awkward_stock(tmp_path, case):
    stock, settings, options = NoisyStock(seed=3, years=YEARS), {}, SMALL | {"years": 6}
    if case == "closed":
        options |= {"btrigger": 1.5 * stock.ssb[-1], "closed_below": 1.5 * stock.ssb[-1]}
    elif case == "gaps":
        stock.catch[8] = stock.catch[-1, 2] = stock.indices["Spring trawl"][-1, 0] = np.nan
    elif case == "prior":
        stock.catch[:3] = np.nan
        settings = {"use_surveys": "1:1-4"}
    else:
        settings = {"recruitment": "ricker"}
    result, years = refits_of(fitted(tmp_path, stock, **settings), **options)
    assert misses_from_cold(years).max() < 1e-3
    assert abs(result.tables["rules"]["ssb_bias"][0]) < 0.2


@needs_peers
@pytest.mark.parametrize("run", test_sam_peers.STOCKS + test_sam_peers.VARIANTS)
def test_so_it_is_on_a_real_stock(run):
    """Among them are scaled catches, powers, weights, curves and an index of biomass. Cod outgrows its straight curve."""
    years = 14 if run.endswith("ricker") else 5
    result, refits = refits_of(test_sam_peers.fit(run, draws=20), f=0.3, blim=1, replicates=3, years=years)
    assert misses_from_cold(refits).max() < 1e-3
    assert abs(result.tables["rules"]["ssb_bias"][0]) < 0.3


def test_failed_fits_are_counted(fit, monkeypatch):
    monkeypatch.setattr(assessor, "MOST_PASSES", 1)
    result = fishsim.run("mse", fit, **RULE)
    assert result.tables["rules"]["failed_fits"] == result.tables["rules"]["fits"] == 4
    assert "save the stock from a simpler structure in sam" in " ".join(result.warnings)


# A seed gives the same digits

SHARED = RULE | {"years": 3, "replicates": 27, "trajectories": 1}  # which is two batches


def test_the_same_digits_on_any_workers_and_beside_any_other_replicates(fit):
    one, two = (fishsim.run("mse", fit, workers=workers, **SHARED) for workers in (1, 2))
    assert one.to_json() == two.to_json()
    few = fishsim.run("mse", fit, **SHARED | {"replicates": 2})
    assert np.array_equal(by_replicate(few, "catch"), by_replicate(one, "catch")[:2])


def test_the_same_digits_on_a_cluster(fit):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster:
        shared = fishsim.run("mse", fit, scheduler=cluster.scheduler_address, **SHARED)
    assert shared.to_json() == fishsim.run("mse", fit, workers=1, **SHARED).to_json()
