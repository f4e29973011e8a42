"""A short, seeded run of each fuzzer, and what longer runs of `python -m tests.fuzz` have found."""

from itertools import islice

import pytest

from tests.fuzz import TARGETS, attempt, cases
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
