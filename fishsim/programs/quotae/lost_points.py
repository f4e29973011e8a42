"""Values on QUOTAE's cards that are in their usual range, but look to have lost a decimal point."""

from fishsim.errors import Notes
from fishsim.readers.cards.bare_numbers import doubt_short_numbers
from fishsim.readers.cards.layout import Layout
from fishsim.readers.fields import Record


def doubt_quota_card(run: Record, layout: Layout, notes: Notes) -> None:
    span = 10 * run["quota_proportion_step"] * (run["quota_proportion_count"] - 1)  # with the point before the digit
    is_step_sound = not 0 < run["first_quota_proportion"] + span <= 1 or not span
    doubt_short_numbers(run, layout, notes, ["quota_proportion_step"] if is_step_sound else [])


def doubt_age_card(age: Record, layout: Layout, notes: Notes) -> None:
    # The check of the whole maturity curve sees to the least proportions.
    doubt_short_numbers(age, layout, notes, ["proportion_spawning"] if age["proportion_spawning"] <= 0.01 else [])
