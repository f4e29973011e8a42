"""The papers' tables in golden/published, as scanned and with their errata applied."""

import csv
from functools import cache
from pathlib import Path

from fishsim.errors import InputError, Place

Rows = list[dict[str, str]]


def _rows(path: Path) -> Rows:
    try:
        with path.open(newline="", encoding="utf-8") as stream:
            return list(csv.DictReader(stream))
    except OSError as error:
        raise InputError(Place(str(path)), f"cannot be read: {str(error.strerror).lower()}") from None


@cache
def published_table(folder: Path, name: str) -> Rows:
    """A table by its file's stem. An erratum names its row by the first cell, or the first two."""
    rows = _rows(folder / f"{name}.csv")
    for erratum in _rows(folder / "errata.csv"):
        if erratum["table"] == name and not erratum["evidence"].startswith("suspect"):
            labels = [{first, f"{first}/{second}"} for first, second, *_ in (row.values() for row in rows)]
            matching = [row for row, label in zip(rows, labels, strict=True) if erratum["row"] in label]
            if len(matching) != 1 or matching[0].get(erratum["column"]) != erratum["scanned"]:
                raise InputError(
                    Place(str(folder / "errata.csv")),
                    f"no cell fits the erratum {list(erratum.values())[:4]}",
                )
            matching[0][erratum["column"]] = erratum["corrected"]
    for row in (row for row in rows if "season" in row):
        row["year"] = row.get("year", row["season"][:4])
    return rows
