"""Sizes past which input is refused at once. docs/files.md lists them."""

from fishsim.errors import InputError, Place

FILE_BYTES = 32 * 2**20
R_BYTES = 128 * 2**20  # once unpacked
R_TEXTS = 1_000_000  # each is parsed alone, which is slow
LINES = 1_000_000
CARDS = 500_000
CARD_CHARACTERS = 10_000
LOWESTOFT_CHARACTERS = 2_000_000
YAML_VALUES = 500_000  # counted with every alias expanded
YAML_DEPTH = 30
TABLE_CELLS = 3_000_000
FORMULA_CHARACTERS = 2_000
FORMULA_DEPTH = 100
AGE = 500
YEARS = 10_000
TIED_DELTA_CELLS = 5_000  # where cohorts are tied together, the cost grows with the square of these
LEAST_SQUARES_YEARS = 1_000
RUNS = 1_000
GRID_CELLS = 1_000_000
ANNUAL_ROWS = 2_000_000
STOCK_AGE_YEARS = 3_000_000_000
REPLICATE_YEARS = 10_000_000
VALUES_AT_AGE = 100_000_000  # held at once
SIMULATED_STOCK_YEARS = 100_000_000_000


def enforce(place: Place, size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(place, f"{size:,} {what} is past the limit of {limit:,}")
