import pytest

from fishsim.tables import from_rows
from fishsim.writers.tidy import csv_text
from tests.support import sample


def test_an_input_is_never_overwritten(cli, write, tmp_path):
    deck = write("deck.dat", sample("isoe_mackerel.dat"))
    (tmp_path / "link").symlink_to(deck)
    for name in ("deck.dat", "./deck.dat", "link"):
        assert "never overwritten" in cli.error("isoe", deck, "--punch", name)
    cli("convert", "isoe", deck, deck, status=2)
    assert deck.read_text() == sample("isoe_mackerel.dat")


@pytest.mark.parametrize("plot", ["missing/figure.svg", "figure.gif"])
def test_if_one_file_cannot_be_written_none_is(cli, write, tmp_path, plot):
    deck, cards = write("deck.dat", sample("isoe_weights.dat")), write("cards", "old")
    cli.error("isoe", deck, "--punch", cards, "--csv", "new/tables", "--plot", plot)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cards", "deck.dat"]
    assert cards.read_text() == "old"


def test_text_cannot_become_a_spreadsheet_formula():
    table = from_rows([{"=name": "=1+1", "value": -2.5}, {"=name": " @SUM(A1)", "value": None}])
    assert csv_text(table) == "'=name,value\n'=1+1,-2.5\n' @SUM(A1),\n"


def test_examples_are_copied_but_never_over_an_edit(cli, tmp_path):
    assert "quotae_transport.dat" in cli("examples").stdout
    cli("examples", "samples")
    cli("examples", "samples")
    (tmp_path / "samples/isoe_mackerel.dat").write_text("mine")
    assert "differs from the sample" in cli("examples", "samples", status=2).stderr
    assert (tmp_path / "samples/isoe_mackerel.dat").read_text() == "mine"
