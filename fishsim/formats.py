"""What the readers and writers of saved files agree on."""

STOCK_KIND, CURVE_KIND = "stock", "curve"


def latest_format(kind: str) -> int:
    """Format 2 marks a stock's assumed recruits, and gives a curve the age of its recruits."""
    return 2 if kind in (STOCK_KIND, CURVE_KIND) else 1
