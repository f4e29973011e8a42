"""Tables with labels that are spoiled, lost or foreign, and the commands that their errors give."""

import io
import json
import shlex

import pytest

import fishsim
from tests.support import DECKS, GOLDEN, edited

CELLS = [{"year": 2020 + n, "age": age, "value": 1000 // age + n} for n in range(3) for age in (1, 2, 3)]
SUMMARY = [{"year": 2020 + n, "spawning_biomass": 4321 + n, "recruits": 1000 + n, "cv": 0.25} for n in range(3)]
RESULT = json.dumps({"tables": {"numbers": CELLS, "summary": SUMMARY}})
ROWS = "2020,1000,500,333\n2021,1001,501,334\n2022,1002,502,335\n"


@pytest.fixture
def diff(cli, write):
    write("result.json", RESULT)
    return lambda text, *options, status=0: cli(
        "diff", "result.json", write("t.txt", text).name, *options, status=status
    )


def next_commands(outcome):
    return [shlex.split(line)[1:] for line in outcome.stderr.splitlines() if line.startswith("  fishsim diff")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,l,2,3\n" + ROWS, 'column "l": its 3 numbers were not compared, since it stands where the result has age 1'),
        ("year,1,,3\n" + ROWS, "column 3: its 3 numbers were not compared, since it has no label, where the result has age 2"),
        ("year,1,2,oldest\n" + ROWS, "stands where the result has age 3"),
        ("year,1,2,3,2 to 3\n" + ROWS.replace("\n", ",9\n"), "its label holds a digit"),
        ("year,1,2,3\n" + ROWS + ",7,8,9\n", "row 5: its 3 numbers were not compared, since it has no label"),
        ("year,1,2,3\n" + ROWS.replace("2021", "ZOZI"), "stands where the result has year 2021"),
        ("year,1,2,3\n" + ROWS + "2O23,7,8,9\n", "its label holds a digit"),
        ("year,1,2,3\n" + ROWS.replace("2021,1001,501,334", "2021 1001 501 334"), "row 3: the numbers of this line cannot be put"),
        ("year,1,2,3\n" + ROWS.replace(",501,", ",,").replace("334\n", "334\n501\n"), "row 4: the numbers of this line"),
        ("Year 1 2 3\n2020 1000 500 333\n2021 1001 334\n2022 1002 502 335\n", "mark each gap with a dash"),
        ("year,ssb,recriuts\n2020,4321,5\n2021,4322,6\n", "its label is nearly the result's recruits"),
    ],
)  # fmt: skip
def test_numbers_that_could_be_cells_stop_the_verdict(cli, diff, text, message):
    outcome = diff(text, status=2)
    assert message in outcome.stderr
    assert outcome.stdout == ""
    (command,) = next_commands(outcome)
    cli(*command, status=1 if "recriuts" in text else 0)


def test_the_command_compares_a_spoiled_column_and_does_not_hide_it(cli, diff):
    (command,) = next_commands(diff("year,l,2,3\n" + ROWS.replace(",100", ",50"), status=2))
    assert command[-4:] == ["--header", "year,1,2,3", "--atol", "printed"]
    assert cli(*command, status=1).stdout.splitlines()[-1].startswith("3 difference(s): 9 numbers")


def test_totals_are_counted_in_the_last_line(diff):
    lines = diff("year,1,2,3,Total (1000 t)\n" + ROWS.replace("\n", ",9\n") + "Mean,1,2,3,4\n").stdout.splitlines()
    assert lines[0] == "passed over: Mean, Total (1000 t)"
    assert "9 numbers compared in numbers; 7 number(s) in 2 row(s) or column(s) passed over" in lines[1]


def test_a_total_under_a_tidy_table_is_counted(diff):
    printed = diff("year,spawning_biomass\n2020,4321\n2021,4322\nTotal,8643\n").stdout
    assert printed.startswith("passed over: Total\nequal: 2 numbers compared in summary; 1 number(s) in 1 row")


@pytest.mark.parametrize(("label", "count"), [("l", 6), ("column 2", 6), ("2-3", None)])
def test_ignore(diff, label, count):
    outcome = diff("year,l,2,3\n" + ROWS, "--ignore", label, status=0 if count else 2)
    assert (f"equal: {count} numbers" in outcome.stdout) if count else ("is no row or column" in outcome.stderr)


def test_ignore_takes_a_season_by_its_year_and_a_run_of_lines(diff):
    text = "season,1,2,3\n" + ROWS.replace("2020,1000", "2020-21,7")
    assert "passed over: 2020-21\nequal: 6" in diff(text, "--ignore", 2020).stdout
    assert "equal: 3" in diff(text, "--ignore", "rows 2-3").stdout


def test_no_label_is_made_up(cli, diff):
    """The second and third columns would be "column 2" and "column 3", which are ages of the result."""
    outcome = diff("2020\t500\t333\n2021\t501\t334\n2022\t502\t335\n", status=2)
    for part in ("its columns have no labels", "header  (none was found)", "2020 | 500 | 333", "age (1, 2, 3)"):
        assert part in outcome.stderr
    (command,) = next_commands(outcome)
    assert "equal: 6 numbers" in cli(*command).stdout
    assert "equal: 6" in cli(*command[:3], "--header", "year,2,3").stdout
    assert "it has 2 names, but t.txt has 3 columns" in cli(*command[:3], "--header", "2,3", status=2).stderr


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("Year\t1\t2\n2020\t1000\t500\n2021\t1001\t501\n\nTable 1, continued\n\nYear\t3\n2020\t333\n2021\t334\n", 6),
        ("Year    1     2     3\n2020  1000   500\n2021         501   334\n", 4),
        ("        2020  2021\nAge 1   1000  1001\nAge 2    500   501\n", 4),
        ("Age 2020 2021 2022\n1 1000 1001 1002\n2 500 501 502\n3 + 333 334 335\n", 9),
        ("Year    1        2\n2020    1 000    500\n2021    1 001    501\n", 4),
        ("year\t1\t2\n2020\t1.000 x 10³\t[500]\n2021\t1001 ± 30\t501 (12)\n", 4),
        ("year\tage\tvalue\n2020\t1\t1000\n\t2\t500\n2021\t1\t1001\n\t2\t501\n", 4),
        ("# year age1 age2\n2020 1000 500\n2021 1001 501\n", 4),
        ("|  | Spawning | Coefficient |\n|--|--|--|\n| Year | biomass | of variation |\n| 2020 | 4,321 | 25% |\n| 2021 | 4,322 | 25% |\n", 4),
        ("Year SSB (t) Recruitment\n2020 4,321 1,000\n2021 4,322 1,001\n", 4),
        ("Jahr;SSB\n2020;4.321\n2021;4.322\n", 2),
        ('<table><tr><th rowspan=2>Year<th colspan="2">Age<tr><th>1<th>2<sup>a</sup><tr><td>2020<td>1,000<td>500</table>', 2),
    ],
    ids=range(12),
)  # fmt: skip
def test_other_ways_to_set_out_a_table(diff, text, count):
    outcome = diff(text)
    assert outcome.stdout.splitlines()[-1].startswith(f"equal: {count} numbers")
    assert "warning" not in outcome.stderr


def test_a_decimal_mark_that_nothing_settles_is_asked_for(diff):
    text = "year\tssb\n2020\t150,000\n2021\t150,001\n"
    assert '"150,000" could be 150000 or 150' in diff(text, status=2).stderr
    assert "4321 against 150000" in diff(text, "--decimal", "point", status=1).stdout


def test_from_python():
    def compared(**options):
        return fishsim.diff(io.StringIO(RESULT), io.StringIO("year,l,2,3\n" + ROWS), **options)

    with pytest.raises(fishsim.InputError, match=r"fishsim.diff\(first, second, header=\['year', '1', '2', '3'\]"):
        compared()
    assert compared(header=["year", 1, 2, 3]).numbers == 9
    assert (compared(ignore="l").passed_over, compared(ignore=["l"]).numbers_passed_over) == (["l"], 3)


def test_a_scale_that_is_given_is_not_asked_for(cli, write):
    table = write("t.csv", "age,0.3,0.4\n1,67,\n2,,75\n")
    golden = GOLDEN / "quotae_california.ricker-nonlinear.out"
    printed = cli("diff", golden, table, "--column", "final_yield", "--scale", 1000, status=1).stdout
    assert "--scale" not in printed
    assert "2 of these are within half a unit of the last digit; --atol printed" in printed


@pytest.mark.parametrize(
    ("program", "sample", "old", "new"),
    [
        ("isoe", "isoe_rockfish.dat", "DFG FISH BULL. 126", "OFG FISH BULL. 127"),
        ("bmdp3r", "bmdp3r_ricker.dat", "MACKEREL 1928", "MACKREL 1929"),
        ("refpoints", "refpoints_anderson.yaml", "Atlantic mackerel", "Atlantic mackerel of 1978"),
    ],
)
def test_titles_that_differ_are_one_difference(cli, write, program, sample, old, new):
    text = edited(sample, old, new).replace("atlantic_", f"{DECKS}/atlantic_")
    first = write("a.out", cli("run", program, DECKS / sample).stdout)
    second = write("b.out", cli("run", program, write(sample, text)).stdout)
    difference, summary = cli("diff", first, second, status=1).stdout.splitlines()
    assert difference.startswith("the titles differ")
    assert old in difference and new in difference
    assert summary.endswith("all the numbers agree")
    cli("diff", first, second, "--ignore", "title")
