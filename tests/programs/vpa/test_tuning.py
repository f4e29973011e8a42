"""XSA and ADAPT on a simulated stock, with their diagnostics and bootstrap."""

import io

import numpy as np
import pytest
import yaml

import fishsim
from fishsim.errors import Notes
from fishsim.models.assessment.indices import Observations, resampled_indices
from fishsim.models.assessment.xsa.passes import Passes
from fishsim.programs.jobs import read_input
from tests.simulated_suite import LEVELS, STOCK, SURVEYS, YEARS, history, suite, tuning_text
from tests.support import DECKS, numeric_columns

NUMBERS, CATCH, SPAWNERS = history()
Z = np.outer(LEVELS, STOCK.selectivity) + STOCK.m
SAMPLE = DECKS / "vpa_simulated.yaml"
EXACT = {"xsa": {"vpa": True, "qage": 5, "shk_f": False, "tspower": 0, "tsrange": 100}, "adapt": {"vpa": True}}


def run(method="xsa", surveys=None, controls=None, catch=CATCH, **settings):
    table = {"year": YEARS} | {f"age{age}": values for age, values in enumerate(catch.T, 1)}
    surveys = tuning_text(NUMBERS) if surveys is None else surveys
    settings = STOCK.biology() | {"leave_one_out": False, method: EXACT[method] | (controls or {})} | settings
    return fishsim.run(
        "vpa", table, method=method, surveys=io.StringIO(surveys) if isinstance(surveys, str) else surveys, **settings
    )


def at_age(ages, timing=0.0, power=1.0, years=slice(None)):
    """A survey of one moment, as years by ages."""
    present = (NUMBERS * np.exp(-timing * Z)) ** power / 100
    return {"year": YEARS[years], "timing": timing} | {f"age{age}": present[years, age - 1] for age in ages}


def warned(result, words):
    return [warning for warning in result.warnings if words in warning]


def is_true(result, tolerance=1e-6):
    return not result.failure and result.tables["numbers"]["value"] == pytest.approx(NUMBERS.ravel(), rel=tolerance)


def test_the_sample_is_what_the_simulation_writes():
    assert {path.name: path.read_text() for path in (DECKS / "simulated").iterdir()} == suite()


def test_xsa_recovers_the_stock_and_its_catchabilities():
    result = run()
    assert is_true(result)
    assert np.exp(result.tables["catchability"]["log_q"]) == pytest.approx(
        [q for *_, qs in SURVEYS.values() for q in qs]
    )
    assert not result.warnings


def test_xsa_recovers_a_power_and_a_plateau():
    surveys = at_age(range(1, 8), 0.5) | {"age1": at_age([1], power=0.5)["age1"] * np.exp(-0.5 * Z[:, 0])}
    result = run(surveys=surveys, controls={"rage": 1, "qage": 2, "shk_n": False})
    assert is_true(result)
    first = {name: values[0] for name, values in result.tables["catchability"].items()}
    assert (first["slope"], first["intercept"], first["r2"]) == pytest.approx((2, 2 * np.log(100), 1))


@pytest.mark.parametrize(
    "controls", [{}, {"objective": "likelihood"}, {"flat_from": 3}, {"selectivity": STOCK.selectivity}], ids=str
)
def test_adapt_recovers_the_stock(controls):
    assert is_true(run("adapt", at_age(range(1, 8), 0.4), controls))


@pytest.mark.parametrize(
    ("name", "weights"), [("ssb", np.multiply(STOCK.weight, STOCK.maturity)), ("biomass", STOCK.weight)]
)
def test_adapt_follows_one_index_of_biomass(name, weights):
    index = {"year": YEARS, name: (NUMBERS * np.exp(-0.3 * Z)) @ weights / 7, "timing": 0.3}
    assert is_true(run("adapt", index, {"selectivity": STOCK.selectivity}))
    noisy = index | {name: index[name] * (1 + 0.3 * np.sin(np.arange(len(YEARS))))}
    assert warned(run("adapt", noisy), "the fit is singular")
    with pytest.raises(fishsim.InputError, match="XSA cannot use an index"):
        run("xsa", index, use_surveys=1)


def test_adapt_warns_of_a_cohort_that_no_index_sees():
    result = run("adapt", at_age(range(2, 8)))
    assert warned(result, "no index sees the cohort of age 1 in 2024")
    f = result.tables["fishing_mortality"]["value"].reshape(NUMBERS.shape)
    assert f[-1] == pytest.approx([0.1 * np.mean(LEVELS[-4:-1]), *Z[-1, 1:] - STOCK.m[1:]], rel=1e-5)


@pytest.mark.parametrize("method", ["xsa", "adapt"])
def test_a_last_catch_of_zero_still_has_a_size(method):
    catch, survey = CATCH.copy(), at_age(range(1, 8))
    catch[-1, 0] = 0
    result = run(method, survey, catch=catch)
    assert is_true(result)
    assert result.tables["fishing_mortality"]["value"][-8] == 0


def test_adapts_standard_errors_are_the_spread_of_its_estimates():
    fits = [
        run("adapt", tuning_text(NUMBERS, 0.25, seed), {"vpa": False, "flat_from": 3}).tables["survivor_errors"]
        for seed in range(40)
    ]
    spread = np.std([np.log(fit["f"][:3]) for fit in fits], axis=0, ddof=1)
    assert np.mean([fit["se_log_f"][:3] for fit in fits], axis=0) == pytest.approx(
        spread, rel=0.34
    )  # three errors of an s.d. of 40


def test_the_layouts_of_a_survey_agree():
    wide = at_age(range(1, 8), 0.5)
    cells = [(year, age, 3 * wide[f"age{age}"][row]) for row, year in enumerate(YEARS) for age in range(1, 8)]
    long = dict(zip(("year", "age", "index"), zip(*cells, strict=True), strict=True)) | {
        "effort": 3,
        "start": 0.5,
        "end": 0.5,
    }
    assert is_true(run(surveys=long | {"survey": ["a"] * len(cells)}))
    untimed = {name: values for name, values in wide.items() if name != "timing"}
    assert warned(run(surveys=untimed), "time of year is not given")
    assert is_true(run(surveys=untimed, use_surveys={1: {"timing": 0.5}}))


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.replace("102", "666", 1),
        lambda text: text.partition("\n")[2],
        lambda text: text.replace(" ", "\t").replace("\n", "\t\r\n\r\n").rstrip(),
        lambda text: text.replace(" ", ","),
        lambda text: text.replace(" ", ";").replace(".", ","),
        lambda text: text.replace(".", ","),
        lambda text: text.replace("Spring trawl", "1991 2018").replace("Autumn trawl", "FLT 7: #3 (Q3) 1-9+"),
        lambda text: "\n".join(line + " 7" * (n % 3) * (len(line) > 30) for n, line in enumerate(text.split("\n"))),
    ],
)
def test_tuning_files_as_they_come(damage):
    assert is_true(run(surveys=damage(tuning_text(NUMBERS))))


def test_dropped_values_are_counted():
    lines = tuning_text(NUMBERS).split("\n")
    for row, words in ((8, "0"), (9, "1 NA -1 0")):
        lines[row] = " ".join([*words.split(), *lines[row].split()[len(words.split()) :]])
    result = run(
        surveys="\n".join(lines),
        controls={"shk_f": True, "shk_ages": 3, "fse": 1e6},
        years="1990-2023",
        use_surveys=[{"survey": "spring TRAWL", "years": "1991-2030"}, "2:2-4"],
    )
    counts = [list(result.tables["surveys"][name]) for name in ("values", "dropped", "outside")]
    assert counts == [[33 * 7 - 10, 24 * 3], [10, 0], [7, 3]]
    assert "survey values that are missing, 0 or negative are left out (10 of Spring trawl)" in result.notes
    assert not result.warnings
    assert result.tables["numbers"]["value"] == pytest.approx(NUMBERS[:-1].ravel(), rel=1e-6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"years": "1990-1998"}, r"survey Autumn trawl\): it has 2000-2024 at ages 1-5, but the catch has 1990-1998"),
        ({"use_surveys": "2:6-7"}, "Autumn trawl has the ages 1 to 5, and none of 6 to 7"),
        ({"use_surveys": {1: {"years": 2024}}}, r"Spring trawl\): age 1 has 1 value\(s\), but needs 2"),
        (
            {"use_surveys": {1: {"years": "2021-2024"}}, "controls": {"rage": 1}},
            r"Spring trawl\): age 1 has 4 .* needs 5",
        ),
        ({"controls": {"rage": 3, "qage": 3}}, r"Spring trawl\): its catchability cannot level off at age 3"),
        ({"use_surveys": "1:6-7"}, r"Spring trawl\): age 6 takes its catchability from age 5"),
        ({"use_surveys": "2"}, "no survey or shrinkage gives a size to the year class of 1983, .* turn shk_f on"),
        ({"use_surveys": "Sprung trawl"}, "did you mean Spring trawl"),
        ({"use_surveys": 3}, "numbers from 1 to 2"),
        ({"controls": {"shk_year": 3}}, "did you mean shk_yrs"),
        ({"terminal_f": 0.4}, "no use in xsa"),
        ({"surveys": tuning_text(NUMBERS).replace("1990 2024", "1989 2024")}, "35 rows for the 36 years"),
        (
            {"surveys": tuning_text(NUMBERS).replace("\n1 7\n", "\n1 8\n")},
            r"line 7 \(survey Spring trawl\): expected the effort and 8",
        ),
        ({"surveys": tuning_text(NUMBERS).replace("0.7 0.8", "0.7 O.8")}, "a new survey seems to start here"),
        ({"surveys": {"year": YEARS, "cpue": SPAWNERS}}, "must say what it measures"),
    ],
)
def test_bad_input(settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        run(**settings)


def test_a_run_that_does_not_converge_exits_1_with_its_tables(cli):
    result = cli(
        "run", "vpa", SAMPLE, "--xsa", "{maxit: 7, shk.yrs: 3}", "--csv", "out", "--save", "stock.yaml", status=1
    )
    assert "XSA has not converged in 7 passes" in result.stderr
    assert "stock.yaml: not written" in result.stderr
    assert "LOG RESIDUALS OF SPRING TRAWL" in result.stdout


@pytest.mark.parametrize("method", ["xsa", "adapt"])
def test_peels_and_runs_without_a_survey_are_whole_refits(method):
    noisy, controls = tuning_text(NUMBERS, 0.3), {"shk_f": True, "tspower": 3, "tsrange": 20} if method == "xsa" else {}
    tables = run(method, noisy, controls, retrospective=2, leave_one_out=True).tables
    for table, key, value, settings in (
        ("retrospective", "peel", 2, {"years": "1990-2022"}),
        ("leave_one_out", "without", "Autumn trawl", {"use_surveys": 1}),
    ):
        alone = run(method, noisy, controls, **settings).tables["summary"]["spawning_biomass"]
        assert tables[table]["spawning_biomass"][tables[table][key] == value] == pytest.approx(alone, rel=1e-6)
    exact = run(method, at_age(range(1, 8)), retrospective=3)
    assert exact.tables["mohns_rho"]["rho"] == pytest.approx([0] * 3, abs=1e-6)
    assert not warned(exact, "means nothing")


def test_the_shares_of_the_survivors_and_consistency():
    tables = fishsim.run("vpa", SAMPLE).tables
    sources = tables["survivor_sources"]
    for age, survivors in zip(tables["survivor_errors"]["age"][:6], tables["survivors"]["value"][1:], strict=False):
        own = sources["age"] == age
        assert np.exp(sources["share"][own] @ np.log(sources["survivors"][own])) == pytest.approx(survivors)
    index = np.loadtxt(DECKS / "simulated" / "fleet.txt", skiprows=6, max_rows=35)
    assert tables["consistency"]["r"][0] == pytest.approx(np.corrcoef(np.log([index[:-1, 1], index[1:, 2]]))[0, 1])
    assert warned(fishsim.run("vpa", SAMPLE, xsa={"fse": 0.05}), "shrinkage to the mean F has")


@pytest.mark.parametrize("controls", [{}, {"rage": 1, "tspower": 3, "tsrange": 20, "fse": 0.5}], ids=str)
def test_accelerated_refits_reach_the_solution_of_plain_passes(controls):
    inputs = read_input("vpa", SAMPLE, {"xsa": {"qage": 5, "fse": 2, **controls}}, Notes())
    method, surveys = inputs.estimator.method, inputs.estimator.surveys
    fit = method.fit(inputs.history, surveys)
    seen = Observations(surveys)
    indices = resampled_indices(seen, fit.residuals[0], np.ones(len(seen.rows)), 60, np.random.default_rng(0))
    passes = Passes(inputs.history, seen.with_values(indices), method)
    plain = passes.solve(passes.first_guess())
    fast = method.refit(inputs.history, seen.with_values(indices), fit)
    assert plain.converged.all() & fast.converged.all()
    np.testing.assert_allclose(fast.history.number, plain.history.number, rtol=1e-6)
    assert fast.passes.mean() < plain.passes.mean() / 2


@pytest.mark.parametrize("method", ["xsa", "adapt"])
def test_the_bootstrap_has_the_spread_of_repeated_surveys(method):
    controls = {"vpa": False} | ({"shk_f": True, "fse": 2} if method == "xsa" else {"flat_from": 3})
    repeated = [
        run(method, tuning_text(NUMBERS, 0.3, seed), controls).tables["summary"]["spawning_biomass"][-1]
        for seed in range(40)
    ]
    first, again, other = (
        run(method, tuning_text(NUMBERS, 0.3), controls, bootstrap=200, seed=seed).tables["intervals"]
        for seed in (1, 1, 2)
    )
    last = len(YEARS) - 1
    assert first["cv"][last] == pytest.approx(np.std(repeated, ddof=1) / np.mean(repeated), rel=0.34)
    assert first["lower_95"][last] < SPAWNERS[-1] < first["upper_95"][last]
    assert list(first["p5"]) == list(again["p5"]) != list(other["p5"])


def test_the_draws_give_project_its_percentiles():
    stock = fishsim.run("vpa", SAMPLE, bootstrap=100, leave_one_out=False)
    truth = numeric_columns(DECKS / "simulated" / "truth.csv")
    assert stock.tables["summary"]["spawning_biomass"] == pytest.approx(truth["spawning_biomass"], rel=0.2)
    saved = yaml.safe_load(stock.saved())
    draws, selectivity = np.array(saved["draws"]["numbers"]), [row["selectivity"] for row in saved["ages"]]
    fleet = STOCK.but(selectivity=selectivity)
    spawners, catches = np.transpose([(fleet.spawners(row, 0.3), fleet.landings(row, 0.3)) for row in draws])
    limit = np.sort(spawners)[29:31].mean()
    rows = fishsim.run(
        "project", stock, f=0.3, catch=np.sort(catches)[9:11].mean(), years=1, limit=limit, f_limit=0.3, sigma=0
    ).tables["percentiles"]
    assert [rows[f"catch_p{p}"][0] for p in (5, 50, 95)] == pytest.approx(np.percentile(catches, [5, 50, 95]))
    assert (list(rows["risk"]), list(rows["f_risk"])) == ([0.3, 0.3], [0, 0.1])
    with pytest.raises(fishsim.InputError, match="from vpa with --bootstrap"):
        fishsim.run("project", STOCK.table([1] * 8), f=0.3, limit=5)
