"""Values on ISOE's cards that are in their usual range, but look to have lost a decimal point."""

import math
from itertools import pairwise

from fishsim.errors import Notes
from fishsim.readers.cards.bare_numbers import doubt_once, doubt_short_numbers, is_bare_among_points
from fishsim.readers.cards.layout import Layout
from fishsim.readers.fields import Record

_Card = tuple[Record, Layout]
_LEAST_CONDITION = 1e-7  # weight over length cubed; in grams and millimetres it is near 1e-5
_LEAST_WEIGHT = 5.0
_MOST_GROWTH = 8.0


def _doubt_control(control: Record, layout: Layout, notes: Notes) -> None:
    sound = []
    if 10 * control["exploitation_rate_step"] * (control["exploitation_rate_count"] - 1) >= 1:
        sound.append("exploitation_rate_step")
    if control["natural_mortality_step"] >= control["first_natural_mortality"] / 10:
        sound.append("natural_mortality_step")
    if math.exp(-control["first_natural_mortality"] * (control["last_age"] - control["first_age"])) < 0.1:
        sound.append("first_natural_mortality")
    doubt_short_numbers(control, layout, notes, sound)


def _doubt_equation(growth: Record, layout: Layout, last_age: int, notes: Notes) -> None:
    sound = []
    reached = 1 - math.exp(-growth["k"] * (last_age - growth["t0"]))
    if reached < 0.5:
        doubt_once(growth, "k", f"so fish reach only {reached:.0%} of LINF by the last age", notes)
    elif reached > 0.8:
        sound.append("k")
    log_length = math.log(growth["asymptotic_length"])
    log_weight = math.log(growth["weight_coefficient"]) + growth["weight_exponent"] * log_length
    if log_weight - 3 * log_length > math.log(_LEAST_CONDITION):
        sound.append("weight_coefficient")
    if log_weight < math.log(_LEAST_WEIGHT) and is_bare_among_points(growth, layout, "asymptotic_length"):
        doubt_once(growth, "asymptotic_length", f"so no fish weighs more than {math.exp(log_weight):.2g}", notes)
    if abs(growth["t0"]) >= 0.05:
        sound.append("t0")
    doubt_short_numbers(growth, layout, notes, sound)


def _doubt_weights(weights: Record, layout: Layout, notes: Notes) -> None:
    for field, older in pairwise(layout.fields):
        is_far_lighter = 0 < _MOST_GROWTH * weights[field.name] < weights[older.name]
        if is_far_lighter and is_bare_among_points(weights, layout, field.name):
            growth = weights[older.name] / weights[field.name]
            doubt_once(weights, field.name, f"so fish grow {growth:.0f}-fold in a year", notes)


def doubt_lost_points(control: _Card, growth: _Card, spawning: _Card, notes: Notes) -> None:
    """`growth` is the growth card, or the first card of weights."""
    _doubt_control(*control, notes)
    if control[0]["has_equation"]:
        _doubt_equation(*growth, control[0]["last_age"], notes)
    else:
        _doubt_weights(*growth, notes)
    # The check of the whole maturity curve sees to the least of these.
    tiny = [name for name, share in spawning[0].items() if share <= 0.01]
    doubt_short_numbers(*spawning, notes, tiny)
