"""NIST's nonlinear regression sets, from both starts, with default settings."""

import re

import numpy as np
import pytest

from tests.support import PEERS, column, needs_peers

pytestmark = needs_peers


def read_set(path):
    text = path.read_text()
    model = re.search(r"(?s)\n\s*(y|log\[y\])\s*=(.*?)\+\s*e\s", text.partition("Model:")[2])
    formula = " ".join(model[2].split()).replace("[", "(").replace("]", ")")
    formula = re.sub(r"\bx\b", "x1", re.sub(r"\bb(\d)", r"P(\1)", formula)).replace("pi", "3.141592653589793")
    values = np.array([line.split() for line in re.findall(r"(?m)^\s*b\d\s*=(.*)", text)], dtype=float)
    return formula, model[1] != "y", values, text.splitlines()[60:]


def test_all_the_sets_are_there():
    assert len(list((PEERS / "nist").glob("*.dat"))) == 27


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("path", sorted((PEERS / "nist").glob("*.dat")), ids=lambda path: path.stem)
def test_certified_values(cli, write, path, start):
    formula, in_logs, values, data = read_set(path)
    deck = f"""/INPUT VARIABLES ARE {len(data[0].split())}. FORMAT IS FREE.
/TRANSFORM X(1) = {"LN" * in_logs}(X(1)).
/REGRESS DEPENDENT IS 1. PARAMETERS ARE {len(values)}.
/PARAMETER INITIAL ARE {", ".join(map(str, values[:, start]))}.
/END
"""
    rows = cli.tables("bmdp3r", write("deck", deck + "\n".join(data)), "--function", f"F={formula}")["estimates"]
    assert column(rows, "estimate") == pytest.approx(values[:, 2], rel=1e-6, abs=0)
    if path.stem != "Lanczos1":  # its residuals are rounding noise
        assert column(rows, "std_error") == pytest.approx(values[:, 3], rel=1e-4, abs=0)
