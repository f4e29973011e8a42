"""What the readers and writers of saved files agree on."""

STOCK_KIND, CURVE_KIND = "stock", "curve"
POINTS_KIND = "reference_points"


def latest_format(kind: str) -> int:
    """Format 2 marks a stock's assumed recruits, and gives a curve the age of its recruits.

    Format 3 gives a stock the biology of later years, and all that it takes to repeat its means and its assessment.
    It gives a curve the environmental series that it was fitted to.
    """
    return {STOCK_KIND: 3, CURVE_KIND: 3}.get(kind, 1)
