"""Numbers typed without their decimal points, or as percentages."""

import pytest

from tests.support import DECKS, RICKER, edited, sample

ISOE = """ 1 1
PACIFIC MACKEREL
MY RUN
  1 11  1  5 .500 .100  2 .050 12
    436.12    .24444        -2.5222     .000001366   3.39358
"""
SPAWNING = "   .26   .77   .88   1.0   1.0   1.0   1.0   1.0   1.0   1.0"


def spawning_card(*numbers):
    return "".join(f"{number:>6}" for number in (*numbers, *[numbers[-1]] * (10 - len(numbers))))


def warnings_of(cli, write, program, deck, *options):
    return cli.json(program, write("deck", deck), *options)["warnings"]


@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ((26, 77, 88, 100), "at most 1% of fish spawn up to age 10, and then all do"),
        ((26, 77, 88, 100), "such as 0.26 for 0.0026 at age 1"),
        ((260, 770, 880, 1000), "such as 0.26 for 0.026 at age 1"),
        ((0, 0, 1), "such as 1.0 for 0.0001 at age 3"),
        ((".26", ".77", ".88", 1), "type the point at age 4, 5, 6, 7, 8, 9, 10, as in 1.0"),
        ((26, ".77", "1."), '"26" has no decimal point, and is read as 0.0026'),
        ((2600, 7700, 88, 10000), "type the point at age 3, as in 0.88"),
    ],
)
def test_maturity_without_its_points(cli, write, numbers, message):
    (warning,) = warnings_of(cli, write, "isoe", ISOE + spawning_card(*numbers))
    assert message in warning


@pytest.mark.parametrize(
    "numbers",
    [(2600, 7700, 8800, 10000), (50, 2600, 10000), (".005", ".3", "1."), (*[0] * 7, ".002", ".005", ".01")],
)
def test_sound_maturity_has_no_warning(cli, write, numbers):
    assert warnings_of(cli, write, "isoe", ISOE + spawning_card(*numbers)) == []


def test_the_doubt_survives_conversion_to_yaml(cli, write):
    cli("convert", "isoe", write("deck", ISOE + spawning_card(26, 77, 88, 100)), "deck.yaml")
    (warning,) = cli.json("isoe", "deck.yaml")["warnings"]
    assert "at most 1% of fish spawn" in warning


@pytest.mark.parametrize(
    ("old", "new", "code", "value"),
    [
        (" .500", "   50", "XMS", "0.05"),
        (" .500", "    5", "XMS", "0.005"),
        (" .100", "   10", "XMI", "0.01"),
        (" .050", "    5", "EINC", "0.005"),
        ("436.12", "   436", "LINF", "4.36"),
        (".24444", "    24", "K", "2.4e-05"),
        ("-2.5222", "     -2", "T0", "-2e-09"),
        (".000001366", "        14", "A", "1.4e-11"),
        ("3.39358", "      3", "B", "3e-06"),
    ],
)
def test_isoe_fields_without_their_points(cli, write, old, new, code, value):
    (warning,) = warnings_of(cli, write, "isoe", ISOE.replace(old, new) + SPAWNING)
    assert f"({code}, " in warning
    assert f'"{new.strip()}" has no decimal point, and is read as {value},' in warning


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" .50 .00", "   5 .00", '(M, natural mortality): "5" has no decimal point, and is read as 0.05'),
        (".00 .20", ".00   1", '(QA, lower quota proportion): "1" has no decimal point, and is read as 0.01'),
        (" .05  10", "  5.  10", "takes the quota proportion to 45, where 1 is the whole stock; for 5%, type 0.05"),
        (" .88  ", "    88", '(PS, proportion spawning): "88" has no decimal point, and is read as 0.0088'),
        (" 1.143", "   1143", '(GH, growth to capture): "1143" has no decimal point, and is read as 0.1143'),
    ],
)
def test_quotae_fields_without_their_points(cli, write, old, new, message):
    assert message in cli("check", "quotae", write("deck", edited("quotae_california.dat", old, new)), *RICKER).stderr


def test_a_percentage_in_f4_2_is_read_rightly_and_without_a_warning(cli, write):
    deck = edited("quotae_california.dat", " .50 .00 .20 .00 .05", "  50   0  20   0   5")
    plain = sample("quotae_california.dat")
    assert cli.json("quotae", write("deck", deck), *RICKER) == cli.json("quotae", write("deck", plain), *RICKER)


def test_one_value_of_a_series_without_its_point(cli, write):
    cards = sample("quotae_california.dat").splitlines()[2:9]
    deck = [" 1", "1931   3   1   5   6   0   1   1   0   0", *cards, "    15.2", "      16", "    14.8"]
    result = cli("check", "quotae", write("deck", "\n".join(deck)), *RICKER)
    assert '"16" has no decimal point, and is read as 0.16' in result.stderr


def test_a_step_of_m_in_percent_in_yaml(cli, write):
    step = "natural_mortality_step: 10\n  natural_mortality_count: 2\n  last_age: 11"
    (warning,) = cli.json("isoe", write("a.yaml", edited("isoe_example.yaml", "last_age: 11", step)))["warnings"]
    assert "takes M to 10.5 a year; for 10%, type 0.1" in warning


@pytest.mark.parametrize("path", sorted(DECKS.glob("isoe_*")), ids=lambda path: path.name)
def test_the_samples_have_no_warning(cli, path):
    assert cli("check", "isoe", path).stderr == ""
