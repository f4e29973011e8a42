"""`diff` against tables as papers print them."""

import io

import openpyxl
import pytest

import fishsim
from tests.support import DECKS, GOLDEN, RICKER, csv_rows

PUBLISHED = GOLDEN / "published"
CALIFORNIA = GOLDEN / "quotae_california.ricker-nonlinear.out"
FINAL = ("--column", "final_yield")
MILLIONS = (*FINAL, "--scale", 1000, "--atol", "printed")
NUMBERS = PUBLISHED / "prager1988_table03_numbers.csv"


@pytest.fixture
def result(cli, write):
    def saved(program, sample, *options):
        write("result.out", cli("run", program, DECKS / sample, *options, "--csv", "tables").stdout)
        return write("result.json", cli("run", program, DECKS / sample, *options, "--json").stdout)

    return saved


def last_line(cli, *arguments, status=0):
    return cli("diff", *arguments, status=status).stdout.splitlines()[-1]


def test_the_bulletins_yields_against_each_form_of_result(cli, result):
    for ours in (result("quotae", "quotae_california.dat", *RICKER), "result.out", "tables", "tables/policies.csv"):
        for pair in (
            (ours, PUBLISHED / "parrish1978_figure23b_yields.csv"),
            (PUBLISHED / "parrish1978_figure23b_yields.csv", ours),
        ):
            line = last_line(cli, *pair, *MILLIONS)
            assert line.startswith("equal: 3 numbers compared in policies; 6 empty")
            assert "the worst difference is 41" in line  # 74,59x against 75 million


@pytest.mark.parametrize(
    "text",
    [
        "age,0.3,0.4\n1,66.8,69.0\n2,,74.6\n",
        "rate,1,2\n0.30,66.8,-\n0.40,69.0,74.6\n",
        ",age1,age2\n0.3,66.8,..\n0.4,69.0*,74.6\n",
        'Table 4, yields, in millions\n,Quota proportion,\nAge,30%,40%\n1,66.8,69.0\n2,NA,74.6\nMean,66.8,71.8\n"Source: the bulletin"\n',
        "age;0,3;0,4\n1;66,8;69,0\n2;;74,6\n",
        "age,p = 0.3,p = 0.4,note\n1,66.8,69.0,lowest\n2,,74.6,\n",
        "age,rate,yield\n1,0.3,66.8\n1,0.4,69.0\n2,0.4,74.6\n",
        "2,,74.6\n1,66.8,69.0\n,0.3,0.4\n",
        "| age | 0.3 | 0.4 |\n|---|---|---|\n| 1 | 66.8 | 69.0 |\n| 2 | | 74.6 |\n",
        "Steady yields\n\nAge at entry    0.30    0.40\n     1          66.8    69.0\n     2                  74.6\n",
    ],
    ids=range(10),
)
@pytest.mark.parametrize("name", ["table.csv", "table.txt"])
def test_a_matrix_as_it_is_printed(cli, write, text, name):
    assert last_line(cli, CALIFORNIA, write(name, text), *MILLIONS).startswith("equal: 3 numbers")
    wrong = cli(
        "diff", CALIFORNIA, write(name, text.replace("74.6", "74.7").replace("74,6", "74,7")), *MILLIONS, status=1
    )
    assert "1 difference(s): 3 numbers" in wrong.stdout
    assert "age_at_recruitment=2" in wrong.stdout.splitlines()[0]


def test_a_workbook(cli, write):
    book = openpyxl.Workbook()
    for row in (["Yields"], ["age", 0.3, 0.4], [1, 66.766, 69.044], [2, None, ">74"]):
        book.active.append(row)
    book.save(data := io.BytesIO())
    assert last_line(
        cli, CALIFORNIA, write("t.xlsx", data.getvalue()), *FINAL, "--scale", 1000, "--atol", 50
    ).startswith("equal: 3")


@pytest.mark.parametrize(
    ("cell", "status"), [("<67", 0), ("<66", 1), (">66.7", 0), ("> 66.8", 1), ("67", 0), ("67.0", 1), ("7e1", 0)]
)
def test_bounds_and_printed_digits(cli, write, cell, status):
    cli("diff", CALIFORNIA, write("t.csv", f"age,0.3,0.4\n1,{cell},\n"), *MILLIONS, status=status)


def test_pragers_numbers_either_way_round(cli, write, result):
    rows = csv_rows(NUMBERS)
    turned = write(
        "turned.csv",
        "".join(",".join([name, *(row[name] for row in rows)]).removeprefix("year") + "\n" for name in rows[0]),
    )
    for ours in (result("vpa", "vpa_prager.yaml"), "result.out", "tables"):
        for published in (NUMBERS, turned):
            assert last_line(cli, ours, published, "--table", "numbers", "--rtol", 0.005, "--atol", 0.5).startswith(
                "equal: 185 numbers"
            )
    misses = fishsim.diff("result.json", NUMBERS, table="numbers", rtol=0.002).differences
    assert {tuple(value for _, value in miss.row) for miss in misses} == {
        (1953, 4),
        (1954, 5),
        (1956, 5),
    }  # as the recipe finds


def test_extra_columns_are_named_and_named_columns_are_matched(cli, result):
    stock, years = PUBLISHED / "anderson1978_table09_stock.csv", ("--where", "year=1962-1977")
    ours = result("vpa", "vpa_anderson.yaml")
    printed = cli("diff", ours, stock, "--table", "numbers", "--atol", 1.2, *years).stdout
    assert "passed over: total_number, total_biomass, spawning_number, spawning_biomass, mean_age\n" in printed
    assert (
        "year=1978 age=1, column value: (absent) against 700"
        in cli("diff", ours, stock, "--table", "numbers", "--atol", 1.2, status=1).stdout
    )
    summary = ("result.out", stock, "--table", "summary", "--rtol", 0.0025, *years)
    assert "like the result's spawner_mean_age" in cli("diff", *summary, status=2).stderr
    assert last_line(cli, *summary, "--ignore", "mean_age").startswith("equal: 64 numbers")
    f = cli(
        "diff", ours, PUBLISHED / "anderson1978_table09_f.csv", "--table", "fishing_mortality", "--atol", 0.01
    ).stdout
    assert "166 numbers" in f  # with the cell <0.001


def test_rows_that_are_quantities_and_a_stacked_table(cli, write, result):
    ours = result("vpa", "vpa_anderson.yaml")
    turned = write("t.csv", "quantity,1962,1963\ntotal_biomass,626.3,584.2\nspawning_biomass,461.4,490.7\n")
    assert last_line(cli, ours, turned, "--table", "summary", "--rtol", 0.0025).startswith("equal: 4 numbers")
    stacked = write("t.csv", "year,source,age1,age2\n1962,paper,916.6,741.0\n1962,guess,1,1\n1963,paper,427.9,659.0\n")
    assert last_line(cli, ours, stacked, "--table", "numbers", "--atol", 1.2, "--where", "source=paper").startswith(
        "equal: 4"
    )


def test_an_open_choice_lists_the_choices(cli, write, result):
    assert (
        "--table numbers\n  --table fishing_mortality"
        in cli("diff", result("vpa", "vpa_prager.yaml"), NUMBERS, status=2).stderr
    )
    matrix = write("t.csv", "age,0.03,0.06\n1,157,288\n2,122,227\n")
    isoe = GOLDEN / "isoe_mackerel.out"
    assert "--column yield | fishing_mortality | spawning_biomass" in cli("diff", isoe, matrix, status=2).stderr
    assert (
        "--where natural_mortality=VALUE, of 0.4, 0.5, 0.6"
        in cli("diff", isoe, matrix, "--column", "yield", status=2).stderr
    )
    chosen = ("--column", "yield", "--atol", 1, "--where")
    assert last_line(cli, isoe, matrix, *chosen, "natural_mortality=0.5").startswith("equal: 4")
    cli("diff", isoe, matrix, *chosen, "natural_mortality=0.4", status=1)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("year,age1,age2\n1990,5,6\n1991,7,8\n", FINAL, "no numbers could be compared; its rows (1990, 1991)"),
        ("age,0.3,0.4\n1,,\n2,,\n", FINAL, "every cell is empty"),
        ("age,0.3,0.4\n1,66.8,6g.0\n2,70,74\n", FINAL, 'row 2, column "0.4": "6g.0" is not a number'),
        ("age,0.3,0.4\n1,5,6\n", ("--table", "polices"), "did you mean policies?"),
        ("age,0.3,0.4\n1,5,6\n", ("--column", "final_yeild"), "did you mean final_yield?"),
        ("age,0.3,0.4\n1,5,6\n", (*FINAL, "--where", "run=7"), "no row has run=7; the choices are 1, 2"),
        ("age,0.3,0.4\n1,5,6\n", (*FINAL, "--where", "rum=1"), "did you mean run?"),
        ("age,0.3,0.4\n1,5,6\n", (*FINAL, "--scale", 0), "must be above 0"),
    ],
)
def test_what_cannot_be_compared(cli, write, text, options, message):
    assert message in cli("diff", CALIFORNIA, write("t.csv", text), *options, status=2).stderr


def test_other_units_get_a_hint(cli):
    assert (
        "--scale 1000 needed?"
        in cli("diff", CALIFORNIA, PUBLISHED / "parrish1978_figure23b_yields.csv", *FINAL, status=1).stdout
    )


@pytest.mark.parametrize(
    ("program", "sample", "options", "tables"),
    [
        (
            "vpa",
            "vpa_parrish.yaml",
            ("--retrospective", 1),
            "summary, numbers, fishing_mortality, survivors, catch_totals, fleets, mohns_rho, mortality_checks and 1 more",
        ),
        ("vpa", "vpa_simulated.yaml", (), "surveys, catchability, survivor_errors and 2 more"),
        ("mse", "mse_simulated.yaml", ("--btrigger", 0, "--replicates", 20), "reference_points, rules, curves"),
        (
            "vpa",
            "vpa_anderson.yaml",
            ("--years", "1962-1977"),
            "survey_fits, exploitation_index, year_class_predictions",
        ),
        ("project", "project_anderson.yaml", (), "projection"),
        ("refpoints", "atlantic_at_age.csv", (), "reference_points, curves"),
        ("risk", "quotae_california.dat", (*RICKER, "--sigma", 0.5, "--replicates", 5), "policies"),
    ],
)
def test_a_printout_is_its_json_to_the_digits_printed(cli, result, program, sample, options, tables):
    assert tables in last_line(cli, result(program, sample, *options), "result.out", "--atol", "printed")
