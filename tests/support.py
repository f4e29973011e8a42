"""Paths and helpers that the tests share."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
DECKS = ROOT / "decks"
DATA = ROOT / "tests" / "data"
GOLDEN = ROOT / "golden"
PEERS = Path(os.environ.get("FISHSIM_PEER_DATA", "/nonexistent"))
RICKER = ("--recruitment", "ricker-nonlinear")

needs_peers = pytest.mark.skipif("FISHSIM_PEER_DATA" not in os.environ, reason="FISHSIM_PEER_DATA is not set")


def sample(name):
    return (DECKS / name).read_text()


def edited(name, old, new):
    """A sample's text with the first `old` replaced."""
    text = sample(name)
    assert old in text
    return text.replace(old, new, 1)


def csv_rows(path):
    with Path(path).open(newline="") as stream:
        return list(csv.DictReader(stream))


def column(rows, name):
    return [row[name] for row in rows]


def where(rows, **wanted):
    return [row for row in rows if all(row[name] == value for name, value in wanted.items())]


def only(rows, **wanted):
    (row,) = where(rows, **wanted)
    return row


def table_text(**columns):
    return "".join(",".join(map(str, row)) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])


def numeric_columns(path):
    rows = csv_rows(path)
    return {name: np.array([row[name].replace("NA", "nan") for row in rows], dtype=float) for name in rows[0]}


def matrix(rows):
    """A table of year, age and value as [year, age]."""
    return np.array(column(rows, "value"), dtype=float).reshape(len(set(column(rows, "year"))), -1)
