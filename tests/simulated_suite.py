"""`python -m tests.simulated_suite` writes decks/simulated: a made-up stock with two surveys, and its truth."""

import numpy as np

from tests.support import DECKS, table_text
from tests.truth import TrueStock

STOCK = TrueStock(
    m=(0.4, 0.3, 0.25, 0.2, 0.2, 0.2, 0.2, 0.2),
    weight=(0.12, 0.4, 0.85, 1.4, 2.0, 2.6, 3.2, 4.1),
    catch_weight=(0.24, 0.6, 1.1, 1.7, 2.3, 2.9, 3.5, 4.3),
    maturity=(0, 0.2, 0.6, 0.9, 1, 1, 1, 1),
    selectivity=(0.1, 0.5, 1, 1, 1, 1, 1, 1),
    landed=(1,) * 8,
    decline=(0,) * 8,
    a=70_000,
    b=25_000,
)
YEARS = range(1990, 2025)
LEVELS = np.interp(YEARS, [1990, 2005, 2012, 2024], [0.2, 0.9, 0.8, 0.4]).tolist()
# By name: the first year, the timing, and the catchability at each age from 1.
SURVEYS = {
    "Spring trawl": (1990, (0.1, 0.2), (0.002, 0.004, 0.005, 0.005, 0.005, 0.005, 0.005)),
    "Autumn trawl": (2000, (0.7, 0.8), (0.006, 0.008, 0.008, 0.007, 0.007)),
}


def history(seed=1, sigma=0.5):
    """Numbers, catches and spawners over YEARS, after twenty years at the first F."""
    luck = np.exp(sigma * np.random.default_rng(seed).standard_normal(20 + len(YEARS)))
    numbers, catch, spawners, _ = STOCK.history([LEVELS[0]] * 20 + LEVELS, luck)
    return numbers[20:-1], catch[20:], spawners[20:]


def tuning_text(numbers, cv=0.0, seed=2):
    """A survey sees the mean abundance over its part of the year."""
    random, z, lines = (
        np.random.default_rng(seed),
        np.outer(LEVELS, STOCK.selectivity) + STOCK.m,
        ["Simulated surveys", "102"],
    )
    for name, (first, (start, end), q) in SURVEYS.items():
        present = (numbers * (np.exp(-start * z) - np.exp(-end * z)) / ((end - start) * z))[
            first - YEARS[0] :, : len(q)
        ]
        index = present * q * np.exp(cv * random.standard_normal(present.shape))
        lines += [name, f"{first} {YEARS[-1]}", f"1 1 {start} {end}", f"1 {len(q)}"]
        lines += [" ".join(["1", *(f"{value:.{4 if cv else 12}g}" for value in row)]) for row in index]
    return "\n".join(lines) + "\n"


def suite():
    """The text of each file. Catches have a CV of 5%, and surveys of 30%."""
    numbers, catch, spawners = history()
    reported = (catch * np.exp(0.05 * np.random.default_rng(3).standard_normal(catch.shape))).round()
    contents = {
        "caton": (1, "catch (tonnes)", 5, (reported @ STOCK.catch_weight).round()[:, None]),
        "canum": (2, "catch at age (thousands)", 1, reported),
        "weca": (3, "catch weights (kg)", 2, [STOCK.catch_weight]),
        "west": (4, "stock weights (kg)", 2, [STOCK.weight]),
        "natmor": (5, "natural mortality", 2, [STOCK.m]),
        "matprop": (6, "maturity", 2, [STOCK.maturity]),
        "fprop": (7, "share of F before spawning", 3, [[0]]),
        "mprop": (8, "share of M before spawning", 3, [[0]]),
    }
    files = {}
    for name, (code, what, layout, rows) in contents.items():
        header = [f"Simulated stock: {what}", f"1 {code}", f"{YEARS[0]} {YEARS[-1]}", "1 8", str(layout)]
        files[f"{name}.txt"] = "\n".join([*header, *(" ".join(f"{value:g}" for value in row) for row in rows), ""])
    files["fleet.txt"] = tuning_text(numbers, 0.3)
    files["index.txt"] = "\n".join(["Simulated stock, which is no real one", "1", *files, ""])
    truth = {"spawning_biomass": spawners.round(), "mean_f": np.round(LEVELS, 4), "age_1": numbers[:, 0].round()}
    by_cell = {"year": np.array(YEARS)[:, None], "age": np.arange(1, 9), "number": numbers.round(1)}
    by_cell |= {"f": np.outer(LEVELS, STOCK.selectivity).round(4)}
    by_cell |= {name: getattr(STOCK, name) for name in ("m", "weight", "catch_weight", "maturity")}
    files["stock.csv"] = table_text(
        **{name: np.broadcast_to(value, numbers.shape).ravel() for name, value in by_cell.items()}
    )
    return files | {"truth.csv": table_text(year=YEARS, **truth)}


if __name__ == "__main__":
    (DECKS / "simulated").mkdir(exist_ok=True)
    for name, text in suite().items():
        (DECKS / "simulated" / name).write_text(text)
