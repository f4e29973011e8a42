"""Fields with an implied decimal point, typed without one."""

import pytest

from tests.support import DECKS, RICKER, edited

ISOE, QUOTAE = "isoe_mackerel.dat", "quotae_california.dat"


def warnings_of(cli, write, sample, old, new):
    program = sample.partition("_")[0]
    options = RICKER if program == "quotae" else ()
    printed = cli("run", program, write(sample, edited(sample, old, new)), *options).stderr
    return [line for line in printed.splitlines() if "no decimal point" in line]


@pytest.mark.parametrize(
    ("sample", "old", "new", "field", "value"),
    [
        (ISOE, ".24444", " 24444", "K", "0.024444"),
        (ISOE, ".24444", "024444", "K", "0.024444"),
        (ISOE, "436.12", "  4361", "LINF", "43.61"),
        (ISOE, " -2.5222", "-2522200", "T0", "-0.0025222"),
        (ISOE, ".000001366", " 000001366", "A", "1.366e-09"),
        (ISOE, " .100  3", "   15  3", "XMI", "0.015"),
        (ISOE, " .030 20", "    3 30", "EINC", "0.003"),
        (ISOE, "   .77", "   775", "PS(2)", "0.0775"),
        (QUOTAE, " .00 .20 .00", " .00   2 .00", "QA", "0.02"),
        (QUOTAE, " .00 .20 .00", "   3 .20 .00", "SLP", "0.03"),
        (QUOTAE, " .20 .00 .05", " .20   2 .05", "QMIN", "0.02"),
        (QUOTAE, " .00 .05  10", " .00   1  10", "QINC", "0.01"),
        (QUOTAE, " .77  1.508", "   7751.508", "PS", "0.0775"),
    ],
)
def test_a_lost_point_gets_one_warning(cli, write, sample, old, new, field, value):
    (warning,) = warnings_of(cli, write, sample, old, new)
    assert f"({field}, " in warning
    assert f"is read as {value}," in warning


@pytest.mark.parametrize(
    ("sample", "old", "new"),
    [
        (ISOE, ".24444", "244440"),
        (ISOE, "436.12", " 43612"),
        (ISOE, ".000001366", "   1366000"),
        (ISOE, " .400 .100  3 .030", "  400  100  3   30"),
        (ISOE, " .030 20", "   30 20"),
        (QUOTAE, " .00 .20 .00 .05", "   0  20   0   5"),
        (QUOTAE, " .50 .00 .20 .00 .05", "  50   0   5   0   5"),
    ],
)
def test_a_number_that_is_right_without_its_point_gets_none(cli, write, sample, old, new):
    assert warnings_of(cli, write, sample, old, new) == []


def test_an_option_that_spoils_a_sound_deck_is_blamed(cli):
    options = *RICKER, "--sigma", 0.5, "--quota-proportion-count", 99999999
    assert cli("run", "risk", DECKS / QUOTAE, *options, status=2).stderr.startswith("option --quota-proportion-count")
