"""The names that a stock's quantities by year and age go by in tables, FLR's among them."""

from fishsim.readers.tables.labels import bare_name

# Each list is in order of preference.
NAMES = {
    "catch": (
        *("catch_n", "canum", "catch_number", "catch_numbers", "catage", "caa", "cn"),
        *("catch", "catches", "number", "numbers", "n"),
    ),
    "landed_number": ("landings_n", "lanum", "latage", "landed_number"),
    "discarded_number": ("discards_n", "disnum", "datage", "discarded_number"),
    "weights": ("stock_wt", "stock_weight", "stock_weights", "west", "wstock", "sw", "weight", "weights", "wt", "waa"),
    "catch_weights": ("catch_wt", "catch_weight", "catch_weights", "weca", "wcatch", "cw"),
    "landings_weights": ("landings_wt", "landings_weight", "landings_weights", "weland", "wlandings", "lw"),
    "discard_weights": ("discards_wt", "discard_weight", "discards_weight", "wedis", "wdiscards", "dw"),
    "m": ("m", "natural_mortality", "natmor", "natmort", "nm"),
    "maturity": ("maturity", "mat", "matprop", "mo", "maa", "prop_mature"),
    "fecundity": ("fecundity", "fec", "eggs"),
    "f_before_spawning": ("f_before_spawning", "harvest_spwn", "f_spwn", "fprop", "propf", "pf"),
    "m_before_spawning": ("m_before_spawning", "m_spwn", "mprop", "propm", "pm"),
    "landed_fraction": ("landed_fraction", "landed_frac", "landfrac", "lf"),
    "stock_number": ("stock_n", "stock_number", "natage"),
    "f": ("harvest", "f", "fishing_mortality", "fatage"),
}
_STAND_INS = {"weights": "catch_weights", "catch_weights": "weights", "landings_weights": "catch_weights"}


def names_of(quantity: str) -> tuple[str, ...]:
    """Its own names, and then those of the quantity that may stand in for it."""
    return NAMES.get(quantity, ()) + NAMES.get(_STAND_INS.get(quantity, ""), ())


def quantity_named(label: str) -> str | None:
    name = bare_name(label)
    return next((quantity for quantity, names in NAMES.items() if name in names), None)


def in_words(quantity: str) -> str:
    return {"m": "natural mortality"}.get(quantity, quantity.replace("_", " "))
