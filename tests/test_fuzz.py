"""A short, seeded run of each fuzzer. `python -m tests.fuzz` runs longer."""

from itertools import islice

import pytest

from tests.fuzz import TARGETS, attempt, cases


@pytest.mark.parametrize("target", TARGETS)
def test_mutants_give_a_result_or_a_plain_error(tmp_path, target):
    errors = [attempt(*case) for case in islice(cases(target, 1976, tmp_path), 60)]
    assert None in errors  # or the mutants never reach the models
    assert any(errors)
