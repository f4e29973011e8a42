"""A short, seeded run of each fuzzer, and what longer runs of `python -m tests.fuzz` have found."""

from itertools import islice

import pytest

from tests.fuzz import LOWESTOFT, TARGETS, attempt, cases
from tests.support import edited


@pytest.mark.parametrize("target", TARGETS)
def test_mutants_give_a_result_or_a_plain_error(tmp_path, target):
    errors = [attempt(*case) for case in islice(cases(target, 1976, tmp_path), 60)]
    assert None in errors  # or the mutants never reach the models
    assert any(errors)


@pytest.mark.parametrize(
    ("program", "name", "old", "new"),
    [
        ("bmdp3r", "bmdp3r_clark_cushing.dat", "159706", " 1e300"),
        ("vpa", "vpa_prager.yaml", "19199]", "1e300]"),
        ("vpa", "vpa_least_squares.yaml", "436.12", "1e300"),
    ],
)
def test_an_overflow_gives_no_result(cli, write, program, name, old, new):
    cli("examples", "samples")
    result = cli("run", program, write(f"samples/{name}", edited(name, old, new)), status=1)
    assert result.stdout == ""
    assert "a number grew too large to hold" in result.stderr


def test_a_format_below_the_first(cli, write):
    assert "reads up to format" in cli.error(
        "isoe", write("a.yaml", edited("isoe_mackerel.yaml", "format: 1", "format: -2"))
    )


def test_a_stray_comma_before_the_years_takes_no_catch_away(cli, write):
    plain, stray = (
        write(name, text) for name, text in (("a.dat", LOWESTOFT), ("b.dat", LOWESTOFT.replace("1990", ",1990")))
    )
    options = ("--m", 0.5, "--terminal-f", 1)
    assert cli.tables("vpa", stray, *options)["catch"] == cli.tables("vpa", plain, *options)["catch"]
