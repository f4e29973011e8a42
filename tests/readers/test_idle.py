"""The wording of the notes on what is not used. tests/laws finds where one is lacking."""

import pytest

import fishsim
from fishsim.errors import in_runs
from tests.support import DECKS, table_text

MACKEREL = DECKS / "mackerel_biomass.csv"


def test_runs_of_years():
    assert in_runs([1960, 1951, 1950, 1952, 1962, 1963]) == "1950-1952, 1960, 1962-1963"


@pytest.mark.parametrize(
    ("program", "source", "options", "note"),
    [
        ("recruit", MACKEREL, ["--seed", 3], "option --seed: this has no effect without --bootstrap"),
        ("recruit", MACKEREL, ["--sheet", "cod"], "mackerel_biomass.csv, which is not a workbook"),
        ("recruit", MACKEREL, ["--years", "1930-1966"], "the rows of 1928-1929, 1967-1968 are left out"),
        ("trends", DECKS / "sardine_indices.csv", ["--years", "1934-1957"], "its values for 1932-1933 are not used"),
        (
            "trends",
            DECKS / "sardine_indices.csv",
            ["--survival-age", 4],
            "--survival-age: this has no effect on this run",
        ),
    ],
)
def test_it_is_a_note_and_no_warning(cli, program, source, options, note):
    plain, result = cli.json(program, source), cli.json(program, source, *options)
    assert [one for one in result["notes"] if note in one]
    assert not [one for one in plain["notes"] if note in one]
    assert result["warnings"] == plain["warnings"]


def test_rows_that_another_setting_reads_are_not_left_out():
    """The sample reads one file twice, for its upwelling and for its divergence."""
    notes = fishsim.check("quotae", DECKS / "quotae_high_level.yaml").notes
    assert not [note for note in notes if "left out" in note]
    assert "the environment's values for 1969-1975 are not used, since no run is so long" in notes


def test_only_a_slip_in_a_columns_name_is_a_warning(write):
    stock = {"age": [1, 2], "m": [0.2, 0.2], "weight": [1, 2], "maturity": [0, 1], "selectivity": [1, 1]}
    result = fishsim.check("refpoints", write("stock.csv", table_text(**stock, catch_wieght=[1, 3], depth=[5, 9])))
    assert [warning.split(": ")[-1] for warning in result.warnings] == [
        'this column is not used; if it is meant for catch_weight, head it "catch_weight"'
    ]
    assert [note.split(": ")[-1] for note in result.notes if "not used" in note] == ['"depth"']
