"""The deck programs against the restored FORTRAN's output, and against the bulletin's own figures."""

import pytest

import fishsim
from tests.support import DECKS, GOLDEN, only

PRINTOUTS = sorted(GOLDEN.glob("*.out"))
pytestmark = pytest.mark.filterwarnings("ignore::fishsim.FishsimWarning")


def test_there_is_a_golden_file_for_each_case():
    assert len(PRINTOUTS) == 10
    assert len(list(GOLDEN.glob("*.pun"))) == 9


@pytest.mark.parametrize("form", ["dat", "yaml"])
@pytest.mark.parametrize("golden", PRINTOUTS, ids=lambda path: path.stem)
def test_printout_and_cards_equal_the_reference_byte_for_byte(cli, tmp_path, golden, form):
    deck, _, curve = golden.stem.partition(".")
    options = ["--recruitment", curve] if curve else []
    result = cli("run", deck.split("_")[0], DECKS / f"{deck}.{form}", *options, "--punch", "cards.pun")
    assert result.stdout_bytes == golden.read_bytes()
    cards = golden.with_suffix(".pun")
    assert (tmp_path / "cards.pun").read_bytes() == (cards.read_bytes() if cards.exists() else b"")


def test_unfished_spawning_biomass_per_recruit_is_3_845():
    (result,) = fishsim.isoe(DECKS / "isoe_mackerel.dat")
    assert result.natural_mortality[1] == 0.5
    assert result.spawning_biomass[1, 0, 0] / 1000 == pytest.approx(3.845, abs=0.0005)


def steady_yields(cli, deck):
    rows = cli.tables("quotae", deck, "--recruitment", "ricker-nonlinear")["policies"]
    return {(row["age_at_recruitment"], row["quota_proportion"]): row["final_yield"] / 1000 for row in rows}


def test_steady_yields_by_exploitation_rate(cli):
    yields = steady_yields(cli, DECKS / "quotae_exploitation.dat")
    youngest = {rate: value for (age, rate), value in yields.items() if age == 1}
    assert max(youngest, key=youngest.get) == 0.2
    assert youngest[0.2] == pytest.approx(69, abs=0.5)
    assert max(yields, key=yields.get) == (4, 0.25)
    assert 94 < yields[4, 0.25] < 95
    # Extinct, at the whole millions of pounds that the bulletin reports; 0.65 leaves 6,000 lb in year 100.
    assert min(rate for rate, value in youngest.items() if rate and value < 0.01) == 0.65


def test_steady_yields_under_the_california_rule(cli):
    yields = steady_yields(cli, DECKS / "quotae_california.dat")
    assert yields[1, 0.3] == pytest.approx(67, abs=0.5)
    assert yields[2, 0.4] == pytest.approx(75, abs=0.5)
    assert 95 < yields[4, 0.5] < 96


def test_mean_yields_of_the_transport_model(cli):
    rows = cli.tables("quotae", DECKS / "quotae_transport.dat")["policies"]
    for age, proportion, printed in ((1, 0.3, 16), (2, 0.4, 19)):
        row = only(rows, run=1, age_at_recruitment=age, quota_proportion=proportion)
        assert row["mean_yield"] / 1000 == pytest.approx(printed, abs=0.5)


def test_mending_the_growth_slip_lowers_the_published_yields(cli, write):
    def mended(name):
        return steady_yields(cli, write(name, (DECKS / name).read_text().replace("1.508", "1.413")))

    by_rate, california = mended("quotae_exploitation.dat"), mended("quotae_california.dat")
    assert max(value for (age, _), value in by_rate.items() if age == 1) == pytest.approx(64.8, abs=0.05)
    assert max(by_rate.values()) == pytest.approx(86.9, abs=0.05)
    assert california[1, 0.3] == pytest.approx(62.9, abs=0.05)
