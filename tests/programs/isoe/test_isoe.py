import json
import math

import pytest

from tests.support import DECKS, only


def test_json_has_full_precision_and_nulls(cli):
    document = cli.json("isoe", DECKS / "isoe_weights.dat")
    assert list(document) == ["program", "version", "warnings", "notes", "tables"]
    assert document["tables"]["growth"][0]["length"] is None
    row = only(document["tables"]["unfished"], natural_mortality=0.2, age=3)
    assert row["biomass"] == pytest.approx(1000 * 71 / 35 * math.exp(-0.2), rel=1e-14)


def test_check_as_json(cli):
    fields = json.loads(cli("check", "isoe", DECKS / "isoe_weights.dat", "--json").stdout)["tables"]["fields"]
    assert only(fields, field="XMS, first natural mortality")["value"] == 0.2
