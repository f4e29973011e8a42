import gc
import json
import os
from collections import Counter

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from fishsim.cli.commands import fishsim
from tests.slow import FIRST_CASES, SLOW

# The tests run on every core already. numpy's own threads would only wait on one another, as would its children's.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
threadpool_limits(1)  # for a library that is loaded by now

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -m picks the tests
def pytest_collection_modifyitems(items):
    cases = Counter()
    for item in items:
        cases[item.originalname] += 1
        is_later_case = cases[item.originalname] > FIRST_CASES.get(item.originalname, len(items))
        if is_later_case or any(part in item.name for part in SLOW.get(item.path.name, ())):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """The collector would otherwise go over every library's objects again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


class Cli:
    """Runs `fishsim` in this process. An exception other than an exit fails the test."""

    def __call__(self, *arguments, status=0, stdin=None):
        result = CliRunner().invoke(fishsim, list(map(str, arguments)), input=stdin, catch_exceptions=False)
        assert status is None or result.exit_code == status, result.stderr or result.stdout[-1000:]
        return result

    def json(self, *arguments, status=0):
        return json.loads(self("run", *arguments, "--json", status=status).stdout)

    def tables(self, *arguments, status=0):
        return self.json(*arguments, status=status)["tables"]

    def error(self, *arguments):
        """The message of a run that must be refused as bad input."""
        result = self("run", *arguments, status=2)
        assert result.stdout == ""
        return result.stderr


@pytest.fixture(autouse=True)
def _any_terminal(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Cli()


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file
