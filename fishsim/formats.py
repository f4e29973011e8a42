"""What the readers and writers of saved files agree on."""

FORMAT_VERSION = 1
STOCK_KIND, CURVE_KIND = "stock", "curve"
