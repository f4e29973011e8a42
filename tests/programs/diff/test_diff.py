import json

import pytest

from tests.support import DECKS, GOLDEN, RICKER

CALIFORNIA = GOLDEN / "quotae_california.ricker-nonlinear.out"
RUN = ("run", "quotae", DECKS / "quotae_california.dat", *RICKER)


@pytest.mark.parametrize("golden", sorted(GOLDEN.glob("*.[op]u[tn]")), ids=lambda path: path.name)
def test_a_file_equals_itself_with_windows_line_ends(cli, write, golden):
    assert cli("diff", write("copy", golden.read_bytes().replace(b"\n", b"\r\n")), golden).stdout.startswith("equal")


@pytest.mark.parametrize(
    ("golden", "old", "new", "message"),
    [
        (
            CALIFORNIA,
            "66766",
            "66767",
            "run 1, table policies, row age_at_recruitment=1 quota_proportion=0.3, column final_yield: 66767 against 66766",
        ),
        (
            CALIFORNIA,
            "86292",
            "86290",
            "run 2, table policies, row age_at_recruitment=3 quota_proportion=0.5, column mean_yield",
        ),
        (CALIFORNIA, "M=0.50", "M=0.60", 'run 1, table text, row line="NATURAL MORTALITY M=#"'),
        (CALIFORNIA, "ON SPAWNING", "ON TOTAL", "QUOTA BASED ON TOTAL BIOMASS"),
        (CALIFORNIA, "   66766", "********", "table policies"),
        (CALIFORNIA, "   66766", "", "table policies"),
        (
            GOLDEN / "quotae_one_policy.out",
            "13065",
            "13066",
            "table annual, row quota_proportion=0.3 year=1946 age_at_recruitment=1, column yield",
        ),
        (GOLDEN / "quotae_one_policy.out", "90399", "90398", "MEAN"),
        (
            GOLDEN / "isoe_mackerel.out",
            " 1106",
            " 1107",
            "natural_mortality=0.4 age_at_recruitment=1 exploitation_rate=0.57, column yield",
        ),
        (
            GOLDEN / "isoe_weights.out",
            "0.0315",
            "0.0316",
            "table unfished, row age=2 natural_mortality=0.2, column proportion",
        ),
        (GOLDEN / "isoe_weights.pun", "2049", "2050", "table cards, row card=1, column field 3"),
    ],
)
def test_a_changed_cell_is_named(cli, write, golden, old, new, message):
    changed = write("changed", golden.read_text().replace(old, new, 1))
    assert message in cli("diff", changed, golden, status=1).stdout


def test_tolerances(cli, write):
    changed = write("changed", CALIFORNIA.read_text().replace("66766", "66768"))
    for option, value, status in (
        ("--atol", 2, 0),
        ("--atol", 1.9, 1),
        ("--rtol", 1e-4, 0),
        ("--rtol", 1e-5, 1),
        ("--atol", -1, 2),
        ("--atol", "nan", 2),
    ):
        cli("diff", changed, CALIFORNIA, option, value, status=status)


def test_a_missing_run_is_a_difference_either_way(cli, write):
    short = write("short", "\f".join(CALIFORNIA.read_text().split("\f")[:4]))
    assert "(absent) against" in cli("diff", short, CALIFORNIA, status=1).stdout
    assert "against (absent)" in cli("diff", CALIFORNIA, short, status=1).stdout


@pytest.mark.parametrize(
    "content",
    ["", "no numbers here\n", '{"tables": {}}', '{"tables": 1}', "{", '{"a":' * 100_000],
    ids=range(6),
)
def test_files_without_numbers_are_never_equal(cli, write, content):
    path = write("nothing", content)
    cli("diff", path, path, status=2)


def test_json_csv_and_printout_agree(cli, write):
    result = write("result.json", cli(*RUN, "--json", "--csv", "tables").stdout)
    assert "equal: 214 numbers" in cli("diff", result, "tables").stdout
    cli("diff", "tables/policies.csv", result)
    cli("diff", result, CALIFORNIA, status=1)  # the printout is truncated
    assert "200 numbers" in cli("diff", result, CALIFORNIA, "--atol", 2).stdout


def test_missing_tables_and_rows(cli, write, tmp_path):
    whole = write("whole.json", cli(*RUN, "--json", "--csv", "tables").stdout)
    document = json.loads(whole.read_text())
    del document["tables"]["runs"]
    assert (
        "table runs: (present) against (absent)"
        in cli("diff", whole, write("part.json", json.dumps(document)), status=1).stdout
    )
    cut = write("cut.csv", "".join((tmp_path / "tables/policies.csv").read_text().splitlines(keepends=True)[:-1]))
    cli("diff", "tables/policies.csv", cut, status=1)
    cli("diff", cut, "tables/policies.csv", status=1)
    cli("diff", "tables/policies.csv", cut, "--published")


def test_a_published_table_with_gaps(cli, write):
    result = write("result.json", cli(*RUN, "--json").stdout)
    rows = "age_at_recruitment,quota_proportion,final_yield\n1,0.3,67000\n2,0.4,75000\n3,0.4,\n"
    for ours in (result, CALIFORNIA):
        assert "1 empty cell(s)" in cli("diff", ours, write("printed.csv", rows), "--atol", 500).stdout
    cli("diff", result, "printed.csv", "--atol", 300, status=1)
    assert (
        "(absent) against 5"
        in cli("diff", result, write("more.csv", rows + "9,0.3,5\n"), "--atol", 500, status=1).stdout
    )
    assert (
        "add the column"
        in cli("diff", result, write("vague.csv", "age_at_recruitment,final_yield\n1,3999\n"), status=2).stderr
    )
    cli(
        "diff",
        result,
        write("gaps.csv", "age_at_recruitment,quota_proportion,final_yield\n1,0.3,\n"),
        status=2,
    )
