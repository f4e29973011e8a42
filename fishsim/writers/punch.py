"""Matrices on punched cards: ten whole numbers of eight columns to a card."""

from fishsim.arrays import Floats
from fishsim.writers.printer import common_width, whole_rows, widest_row

PER_CARD = 10
_WIDTH = 8


def punched_rows(matrix: Floats) -> list[list[str]]:
    """The cards of each row. The fields widen if numbers would touch or overflow."""
    blocks = [matrix[:, start : start + PER_CARD] for start in range(0, matrix.shape[1], PER_CARD)]
    width = common_width(_WIDTH, map(widest_row, blocks))
    return [list(cards) for cards in zip(*(whole_rows(block, width) for block in blocks), strict=True)]
