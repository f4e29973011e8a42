import pytest

import fishsim
from tests.support import DECKS, GOLDEN, RICKER, column, edited, sample

CALIFORNIA = "quotae_california.dat"


def test_the_default_curve_needs_its_series(cli):
    error = cli.error("quotae", DECKS / CALIFORNIA)
    assert "ricker-transport needs the environmental series PROA, PROB" in error
    assert "ricker-nonlinear" in error


def test_an_unknown_curve_lists_the_choices(cli):
    assert "did you mean ricker-linear?" in cli.error("quotae", DECKS / CALIFORNIA, "--recruitment", "riker-linear")


def test_a_formula_card_and_the_option_that_overrides_it(cli, write, tmp_path):
    card = "REC=0.97815*SPOP*EXP(-0.000037741*SPOP)*EXP(0.020787*PROA)*EXP(0.0039065*PROB)\n"
    deck = write("deck", card + sample("quotae_transport.dat"))
    cli("run", "quotae", deck, "--punch", "cards")
    assert (tmp_path / "cards").read_text() == (GOLDEN / "quotae_transport.pun").read_text()
    assert "RICKER LINEAR MODEL" in cli("run", "quotae", deck, "--recruitment", "ricker-linear").stdout


def test_check_shows_fields_and_catches_the_growth_slip(cli, write):
    result = cli("check", "quotae", DECKS / "quotae_transport.dat")
    assert (
        " ".join(result.stdout.splitlines()[15].split())
        == 'card 3, columns 25-28 M, natural mortality " .50" read as 0.5'
    )
    assert "card 5, columns 13-18 (G, annual growth): annual growth at age 2, 1.508" in result.stderr
    assert cli("check", "quotae", write("mended", edited("quotae_transport.dat", "1.508", "1.413"))).stderr == ""


def test_passing_rmax_keeps_the_earlier_runs(cli, write, tmp_path):
    head, _, tail = sample(CALIFORNIA).rpartition(" 900000.")
    deck = write("deck", f"{head} 100000.{tail}")
    result = cli("run", "quotae", deck, *RICKER, "--punch", "cards", status=1)
    assert "run 2, age at recruitment 1, quota proportion 0.5, year 1931: recruitment of" in result.stderr
    golden = GOLDEN / "quotae_california.ricker-nonlinear"
    assert result.stdout.split("\f")[:4] == golden.with_name(f"{golden.name}.out").read_text().split("\f")[:4]
    assert len((tmp_path / "cards").read_text().splitlines()) == 10
    assert set(column(cli.tables("quotae", deck, *RICKER, status=1)["policies"], "run")) == {1}


@pytest.mark.parametrize(("formula", "problem"), [("1000-SPOP", "is negative"), ("ALOG(-SPOP)", "no finite value")])
def test_impossible_recruitment_fails(cli, formula, problem):
    assert problem in cli("run", "quotae", DECKS / CALIFORNIA, "--recruitment", formula, status=1).stderr


def test_a_quota_above_the_stock_takes_it_all_and_leaves_zeros(cli, write):
    deck = edited(
        "quotae_one_policy.dat",
        "   2   2\n 900000.  20000.  40000. .50 .10 .20 .30",
        "   2   1\n 900000.      0.      0. .50 .00 .20 2.0",
    )
    result = cli.json("quotae", write("deck", deck), "--recruitment", "REC=SPOP**(-1)*0*EXP(PROA)")
    assert any("capped" in note for note in result["notes"])
    rows = [row for row in result["tables"]["annual"] if row["age_at_recruitment"] == 1]
    whole = 18933 * 1.316 + 51286 * 1.207 + 30137 * 1.143 + 14301 * 1.103 + 16783 * 1.076
    assert rows[0]["yield"] == pytest.approx(whole, rel=1e-12)
    assert {row[name] for row in rows[1:] for name in ("yield", "spawning_biomass", "recruitment")} == {0}


def test_the_array_limits_of_1976_are_gone(cli, write):
    deck = (
        " 1\n1900 150   1  20  60   0\n 900000.      0.      0. .20 .10 .20 .00 .01  40\n"
        + " 10000   1.0  1.01  1.01\n" * 60
    )
    assert len(cli.tables("quotae", write("deck", deck), *RICKER)["policies"]) == 20 * 40
    deck = edited("isoe_mackerel.dat", " 11  1  6 .400 .100  3 .030 20", " 80  1 55 .400 .100  1 .010 30")
    rows = cli.tables("isoe", write("deck", deck))["per_recruit"]
    assert len(rows) == 55 * 30


def test_large_numbers_widen_the_tables(cli, write, tmp_path):
    deck = "REC=0\n 1\n2000   1   1   1   2   2   0   0   0   1\n 900000.      0.      0. .50 .00 .00 .25 .25   2\n"
    text = cli("run", "quotae", write("deck", deck + "  4.E9   1.0   1.0   1.0\n" * 2), "--punch", "cards").stdout
    assert "\n 1     1999999999 3999999999\n" in text
    assert "\n2000  8000000000\n" in text
    assert (tmp_path / "cards").read_text().splitlines()[0] == " 1999999999 3999999999"


@pytest.mark.parametrize(("ending", "opening"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plots(cli, tmp_path, ending, opening):
    cli("run", "quotae", DECKS / "quotae_one_policy.dat", "--plot", f"figure.{ending}")
    assert (tmp_path / f"figure.{ending}").read_bytes().startswith(opening)


def test_isopleths_mark_the_best_policy(cli, tmp_path):
    cli("run", "quotae", DECKS / "quotae_exploitation.dat", *RICKER, "--plot", "quotae.svg")
    assert "Highest yield: age 4, exploitation rate 0.25 (94,390)" in (tmp_path / "quotae.svg").read_text()
    cli("run", "isoe", DECKS / "isoe_weights.dat", "--plot", "isoe.svg")
    assert "Highest yield: age 5, exploitation rate 0.55" in (tmp_path / "isoe.svg").read_text()


def test_the_api_returns_arrays_and_passes_on_warnings():
    with pytest.warns(fishsim.FishsimWarning) as caught:
        first, _ = fishsim.quotae(DECKS / CALIFORNIA, "ricker-nonlinear", annual=True)
    assert "1.508" in str(caught[0].message)
    assert int(first.final_yield[0, 6]) == 66766
    assert first.annual["yield"].shape == (5, 10, 100)
    with pytest.raises(fishsim.InputError, match="did you mean recruitment"):
        fishsim.run("quotae", DECKS / CALIFORNIA, recruitmnt="x")
