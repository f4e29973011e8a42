import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from fishsim.models.assessment.cohort import CohortInput, cohort_analysis
from tests.support import (
    DECKS,
    PEERS,
    column,
    csv_rows,
    edited,
    matrix,
    needs_peers,
    numeric_columns,
    only,
    table_text,
    where,
)

BASIC = ("--m", 0.2, "--terminal-f", 0.5)


def simulated(f, m, seed=0, plus_group=False):
    """Numbers and catches of a stock fished at `f[year, age]`."""
    random, z = np.random.default_rng(seed), f + m
    numbers = 1000 * random.lognormal(0, 0.5, f.shape) * np.exp(-0.4 * np.arange(f.shape[1]))
    for year in range(1, len(f)):
        left = numbers[year - 1] * np.exp(-z[year - 1])
        numbers[year, 1:] = left[:-1]
        numbers[year, -1] += left[-1] * plus_group
    return numbers, numbers * f / z * (1 - np.exp(-z))


def wide(values, first_age=1):
    return table_text(year=range(2000, 2000 + len(values)), **{f"age{a}": v for a, v in enumerate(values.T, first_age)})


F = np.outer(np.linspace(0.9, 0.5, 10), [0.3, 0.7, 1, 1, 1])
N, C = simulated(F, 0.2)


@pytest.fixture
def run(cli, write):
    def run_settings(catch=C, status=0, **settings):
        write("catch.csv", wide(catch))
        content = {"catch": "catch.csv", "m": 0.2, "terminal_f": F[-1], **settings}
        path = write(
            "vpa.yaml", yaml.safe_dump({k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in content.items()})
        )
        return cli.error("vpa", path) if status else cli.tables("vpa", path)

    return run_settings


@given(st.integers(0, 10**6), st.integers(2, 25), st.integers(2, 12))
def test_the_exact_method_recovers_a_simulated_stock(seed, years, ages):
    random = np.random.default_rng(seed)
    f, m = random.uniform(0.01, 2.5, (years, ages)), random.uniform(0, 1, (years, ages))
    numbers, catch = simulated(f, m, seed)
    found = cohort_analysis(CohortInput(catch, m, f[-1], f[:, -1]))
    np.testing.assert_allclose(found.numbers, numbers, rtol=1e-9)
    np.testing.assert_allclose(found.f, f, rtol=1e-9)


def test_murphy_recovers_a_stock_with_a_plus_group_and_m_by_age(run):
    m = np.array([0.6, 0.4, 0.3, 0.25, 0.15])
    numbers, catch = simulated(F, m, plus_group=True)
    np.testing.assert_allclose(matrix(run(catch, method="murphy", m=m)["numbers"]), numbers, rtol=1e-9)


@pytest.mark.parametrize(
    "settings",
    [
        {"oldest_f_ages": "3-4"},
        {"oldest_f_ages": "3-5", "weighted_mean_f": True},
        {"pinned_f": F[:, -1]},
        {"method": "least-squares"},
        {"pinned_f": F[:, -1], "terminal_f": 2, "terminal_numbers": N[-1]},
        {
            "pinned_f": F[:, -1],
            "terminal_f": [9, 9, 0.5, 0.5, 0.5],
            "year_classes": {2007: float(N[8, 0]), 2008: float(N[9, 0])},
        },
    ],
    ids=lambda settings: " ".join(settings),
)
def test_settings_that_tell_the_truth_recover_it(run, settings):
    np.testing.assert_allclose(matrix(run(**settings)["fishing_mortality"]), F, rtol=1e-6)


def test_by_default_terminal_f_holds_along_both_edges(cli, write):
    f = matrix(cli.tables("vpa", write("catch.csv", wide(C)), *BASIC)["fishing_mortality"])
    assert set(f[-1]) == set(f[:, -1]) == {0.5}
    assert 0.5 not in f[:-1, :-1]


@pytest.mark.parametrize(("method", "k"), [("pope", np.exp(0.1)), ("maccall", 0.2 / (1 - np.exp(-0.2)))])
def test_the_approximations(run, method, k):
    numbers = matrix(run(method=method)["numbers"])
    np.testing.assert_allclose(numbers[:-1, :-1], numbers[1:, 1:] * np.exp(0.2) + k * C[:-1, :-1], rtol=1e-12)


def test_k_from_a_catch_taken_in_the_seasons_third_month(run, write):
    write(
        "months.csv",
        table_text(year=range(2000, 2010), **{str(month): [int(month == 7)] * 10 for month in range(1, 13)}),
    )
    k = column(run(method="maccall", monthly_catch="months.csv", first_month="may")["seasonal_k"], "k")
    assert all(
        np.exp(0.2 * 2 / 12) < value < np.exp(0.2 * 2.5 / 12) for value in k
    )  # a heavy catch comes early in its month


@pytest.mark.parametrize("method", ["exact", "pope", "murphy", "maccall", "least-squares"])
def test_zero_catches_are_ordinary(run, method):
    catch = C.copy()
    catch[[2, 4, 6, 6, 9, 9], [0, 4, 3, 4, 0, 2]] = 0
    tables = run(catch, method=method)
    numbers, f = matrix(tables["numbers"]), matrix(tables["fishing_mortality"])
    assert (f[catch == 0] == 0).all()
    assert (numbers[catch > 0] > catch[catch > 0]).all()
    if method == "exact":
        np.testing.assert_allclose(numbers * f / (f + 0.2) * (1 - np.exp(-f - 0.2)), catch, rtol=1e-10)
        np.testing.assert_allclose(numbers[1:, 1:], (numbers * np.exp(-f - 0.2))[:-1, :-1], rtol=1e-10)
    assert only(tables["summary"], year=2008)["recruits"] is None  # never caught, so not known


def test_the_three_layouts_agree(cli, write):
    years, ages = np.divmod(np.arange(50)[::-1], 5)
    long = table_text(Age=ages + 1, Year=years + 2000, Catch=C[years, ages])
    transposed = table_text(**{"": ["1", "2", "3", "4", "5+"]}, **{f"X{2000 + n}": row for n, row in enumerate(C)})
    first, *others = (
        cli.tables("vpa", write("catch.csv", text), *BASIC, "--no-plus-group")["numbers"]
        for text in (wide(C), long, transposed)
    )
    assert others == [first, first]


def test_corrections_to_the_catch(run):
    plain = matrix(run()["numbers"])
    np.testing.assert_allclose(matrix(run(under_reporting=0.2)["numbers"]), plain / 0.8)
    np.testing.assert_allclose(
        matrix(run(weights=2, landings=3 * C.sum(axis=1), sum_of_products="catch")["numbers"]), plain * 1.5
    )


def test_the_summary_pairs_spawners_with_their_recruits(run):
    weights, maturity = np.arange(1.0, 6), np.array([0, 0.5, 1, 1, 1])
    tables = run(
        pinned_f=F[:, -1],
        weights=weights,
        maturity=maturity,
        f_before_spawning=0.2,
        m_before_spawning=0.5,
        fleets={"a": 1, "b": 3},
    )
    assert column(tables["summary"], "spawning_biomass") == pytest.approx(
        N * np.exp(-0.2 * F - 0.1) @ (weights * maturity)
    )
    assert column(tables["summary"], "recruits") == pytest.approx([*N[1:, 0], None])
    assert column(where(tables["fleets"], fleet="b"), "f") == pytest.approx(0.75 * F[:, 1:4].mean(axis=1))


def test_surveys_that_tell_the_truth_set_the_last_year(run):
    index = 5 * 0.9 ** np.arange(10)
    survey = {"index": index.tolist(), "catch": (100 * index * F[:, 2]).tolist()}
    f = matrix(
        run(terminal_f=[0.3, 0.7, 1, 1, 1], oldest_f_ages="3-4", mean_f_ages="3-5", exploitation_survey=survey)[
            "fishing_mortality"
        ]
    )
    np.testing.assert_allclose(f, F, rtol=1e-6)
    surveys = {"spring": {"index": dict(enumerate((N[:, 0] ** 2 / 7).tolist(), 1999))}}
    tables = run(
        pinned_f=F[:, -1],
        terminal_f=[9, *F[-1, 1:].tolist()],
        year_class_surveys=surveys,
        year_classes={2008: "spring"},
    )
    np.testing.assert_allclose(matrix(tables["numbers"]), N, rtol=1e-8)


def test_a_retrospective_equals_runs_on_fewer_years(run):
    tables = run(retrospective=2)
    short = [run(years=f"2000-{2009 - peel}")["summary"] for peel in (1, 2)]
    assert column(where(tables["retrospective"], peel=2), "mean_f") == pytest.approx(column(short[1], "mean_f"))
    errors = [rows[-1]["mean_f"] / tables["summary"][len(rows) - 1]["mean_f"] - 1 for rows in short]
    assert only(tables["mohns_rho"], name="mean_f")["rho"] == pytest.approx(np.mean(errors))


@pytest.mark.parametrize("method", ["exact", "pope"])
def test_the_delta_method_agrees_with_simulation_and_with_a_derivation(run, method):
    cvs = {"catch": 0.1, "m": 0.1, "terminal_f": 0.08, "weights": 0.05, "fecundity": 0.07}
    tables = run(method=method, weights=2, maturity=1, cv=cvs, simulations=8000)
    rows, parts = tables["uncertainty"], 2 * matrix(tables["numbers"])
    assert column(rows, "sd") == pytest.approx(column(rows, "simulated_sd"), rel=0.04)
    assert column(rows, "sd_from_weights") == pytest.approx(0.05 * np.sqrt((parts**2).sum(axis=1)), rel=1e-5)
    assert rows[-1]["sd_from_catch"] == pytest.approx(0.1 * np.sqrt((parts[-1] ** 2).sum()), rel=1e-5)


@pytest.mark.parametrize("settings", [{}, {"method": "pope", "plus_group": True}, {"method": "murphy"}])
def test_the_delta_method_equals_a_nudge_of_each_catch_in_turn(run, settings):
    catch = simulated(np.outer(np.linspace(0.3, 0.6, 9), [0.5, 1, 1]), 0.2)[1]
    settings |= {"weights": 2, "maturity": 1, "terminal_f": 0.5}

    def spawners(values):
        return np.array(column(run(values, **settings)["summary"], "spawning_biomass"))

    slopes = [(spawners(catch * (1 + 1e-6 * cell.reshape(9, 3))) - spawners(catch)) / 1e-6 for cell in np.eye(27)]
    rows = run(catch, cv={"catch": 0.1}, simulations=0, **settings)["uncertainty"]
    assert column(rows, "sd") == pytest.approx(0.1 * np.sqrt(np.square(slopes).sum(axis=0)), rel=1e-5)


def test_the_limits_of_the_methods_that_tie_years_together(run):
    catch = np.tile(C, (101, 1))
    assert "5,050 years x ages" in run(catch, 2, method="murphy", weights=1, maturity=1, cv={"catch": 0.1})
    assert "1,010 years" in run(catch, 2, method="least-squares")


def with_cell(value):
    catch = C.astype(object)
    catch[3, 1] = value
    return catch


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"catch": with_cell("")}, "the catch for 2003, age 2, is missing"),
        ({"catch": with_cell(-4)}, "the catch for 2003, age 2, must not be negative"),
        (
            {"year_classes": {2005: float(1.01 * C[6, 0])}},
            "year class of 2005 is given a size too small for its catch of",
        ),
        ({"m": [0.2, 0.2]}, "2 values for the 5 ages"),
        ({"m": {1: 0.2}}, "no value for age 2, 3, 4, 5"),
        ({"terminal_f": 0}, "must be at least"),
        ({"weights": "short.csv"}, "short.csv: the table has no weights for 2009, age 1"),
        ({"k": 1.2}, "this is for the method maccall"),
        ({"fleets": {"a": 0.7, "b": 0.7}, "rest_of_fleet": "c"}, "add up to 1.4"),
    ],
)
def test_bad_input(run, write, settings, message):
    write("short.csv", wide(N[:-1]))
    assert message in run(status=2, **settings)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n1933,", "\n1970,", "year 1933 is missing"),
        ("\n1969,", "\n1968,", "1968, age 0, is given twice"),
        ("age3,", "age 3-4,", "age 3-4"),
    ],
)
def test_bad_tables(cli, write, old, new, message):
    assert message in cli.error("vpa", write("catch.csv", edited("mackerel_catch.csv", old, new)), *BASIC)


def test_the_least_squares_method_follows_the_linked_one_for_mackerel(cli):
    ours, linked = (
        column(cli.tables("vpa", DECKS / name)["summary"], "mean_f")
        for name in ("vpa_least_squares.yaml", "vpa_parrish.yaml")
    )
    assert np.corrcoef(ours[:-1], linked[10:-1])[0, 1] > 0.8  # the bulletin calls them very similar


def test_the_saved_stock_and_summary_feed_the_other_programs(cli):
    cli(
        "run",
        "vpa",
        DECKS / "vpa_parrish.yaml",
        "--save",
        "stock.yaml",
        "--csv",
        "out",
        "--retrospective",
        2,
        "--plot",
        "vpa.svg",
    )
    for name, options in (("numbers", ()), ("biomass", ("--recruits", "recruit_biomass"))):
        cli("run", "recruit", "out/summary.csv", *options, "--save", f"{name}.yaml")
    for program, table, value in (
        ("quotae", "policies", "mean_yield"),
        ("refpoints", "reference_points", "f"),
        ("project", "projection", "catch"),
    ):
        one, other = (
            column(cli.tables(program, "stock.yaml", "--recruitment", f"{name}.yaml")[table], value)
            for name in ("numbers", "biomass")
        )
        np.testing.assert_allclose(np.array(one, dtype=float), np.array(other, dtype=float), rtol=1e-6, atol=1e-6)
    notes = " ".join(cli.json("quotae", "stock.yaml")["notes"])
    assert "knife-edge" in notes
    assert "single M" in notes
    unfished = only(cli.tables("refpoints", "stock.yaml")["reference_points"], name="unfished")["spawners_per_recruit"]
    assert cli.tables("isoe", "stock.yaml")["per_recruit"][0]["spawning_biomass"] == pytest.approx(
        1000 * unfished / 0.337, rel=1e-4
    )
    for program in ("isoe", "quotae"):
        cli("convert", program, "stock.yaml", "own.yaml")
        converted, direct = cli.tables(program, "own.yaml"), cli.tables(program, "stock.yaml")
        assert converted == {name: rows for name, rows in direct.items() if name != "recruitment"}


@pytest.mark.parametrize(("first_age", "plus_group"), [(0, "--plus-group"), (1, "--no-plus-group")])
def test_quotae_keeps_the_unfished_stock_despite_its_single_m(cli, write, first_age, plus_group):
    options = ("--m", "0.9,0.5,0.3,0.2,0.2", "--terminal-f", 0.5, "--weights", "1,2,3,4,5", "--maturity", "0,0.3,1,1,1")
    cli("run", "vpa", write("catch.csv", wide(C, first_age)), *options, plus_group, "--save", "stock.yaml")
    write("run.yaml", "stock: stock.yaml\nruns: [{years: 120, annual_output: all, quota_proportion_count: 1}]")
    ours = cli.tables("quotae", "run.yaml")["annual"][119]["spawning_biomass"]
    assert ours == pytest.approx(
        cli.tables("project", "stock.yaml", "--f", 0, "--years", 120)["projection"][-1]["spawning_biomass"], rel=1e-7
    )


@needs_peers
@pytest.mark.parametrize(("method", "theirs"), [("exact", "VPA"), ("pope", "CA")])
@pytest.mark.parametrize("lifetime", [False, True])
def test_whiting(cli, write, method, theirs, lifetime):
    case = PEERS / "cases" / "tropfishr_whiting_vpa"
    write("catch.csv", "\n".join((case / "input_catch.csv").read_text().splitlines()[:8]))  # the cohort ends at age 6
    settings = {"catch": "catch.csv", "method": method, "plus_group_is_lifetime_catch": lifetime}
    tables = cli.tables("vpa", write("vpa.yaml", yaml.safe_dump(settings)), *BASIC)
    answers = where(csv_rows(case / "answers.csv"), method=theirs, plus_group=str(lifetime).upper())
    for table, name in (("numbers", "N"), ("fishing_mortality", "F")):
        assert matrix(tables[table]).diagonal() == pytest.approx(
            list(map(float, column(answers, name))), rel=3e-5, abs=3e-5
        )


def grid(path):
    return np.column_stack(list(numeric_columns(path).values())[1:])


@needs_peers
@pytest.mark.parametrize(("name", "method"), [("fixedF", "exact"), ("fratio1", "murphy")])
def test_plaice(cli, write, name, method):
    case = PEERS / "cases" / "flassess_ple4_vpa"
    given = grid(case / "input_terminal_f.csv")
    settings = {
        "catch": str(case / "input_catch_n.csv"),
        "m": str(case / "input_m.csv"),
        "terminal_f": given[-1].tolist(),
    }
    settings |= {"pinned_f": given[:, -1].tolist()} if name == "fixedF" else {}
    tables = cli.tables("vpa", write("vpa.yaml", yaml.safe_dump(settings)), "--method", method, "--plus-group")
    np.testing.assert_allclose(matrix(tables["numbers"]), grid(case / f"answers_n_{name}.csv"), rtol=1e-4)
    np.testing.assert_allclose(matrix(tables["fishing_mortality"]), grid(case / f"answers_f_{name}.csv"), rtol=1e-4)
