"""Commas in a list of numbers that may have been meant to separate thousands, as fishsim's own answers do."""

import re
from itertools import pairwise

from fishsim.errors import InputError, Notes, Place, listing, quoted
from fishsim.readers.fields import Range

_LEAD = r"(?<![\w.])[1-9][0-9]{0,2}"
_PADDED = re.compile(rf"(?:[0-9],|{_LEAD}, +)(0[0-9]{{2}})(?![0-9])")  # nobody writes 50 as 050
_PAIR = re.compile(rf"({_LEAD}),(?=([0-9]{{3}})(?![0-9_]))")
_GROUPED = re.compile(rf"{_LEAD}(?:,[0-9]{{3}}(?![0-9_])|, +0[0-9]{{2}}(?![0-9]))+")
_LIKE_SIZE = 5  # neighbours in a real list are seldom further apart than this factor
_MOST_GROUPS = 3  # a number with more would be typed with an exponent


class DoubtfulList:
    """The text of a list. It is judged when an item is read as a number, since only then are its bounds known."""

    def __init__(self, text: str, place: Place) -> None:
        self._text = text
        self._place = place
        self._judged: set[Range] = set()

    def judge(self, bounds: Range, is_counted: bool, notes: Notes) -> None:
        """A list that `is_counted` must have one value, or one for each age or year."""
        if bounds in self._judged:
            return
        if padded := _PADDED.search(self._text):
            problem = f"a comma separates values here, so {quoted(self._text)} has the value {padded[1]}"
            raise InputError(self._place, f"{problem}; write a decimal point, and no thousands separator{self._mended}")
        self._judged.add(bounds)
        pairs = [(int(lead), int(group)) for lead, group in _PAIR.findall(self._text)]
        if all(bounds.complaint(1000 * lead + group) for lead, group in pairs):
            return
        items = [item.strip() for item in self._text.split(",")]
        is_even = all(group <= _LIKE_SIZE * lead and lead <= _LIKE_SIZE * group for lead, group in pairs)
        if is_counted:
            is_one_number = len(items) <= _MOST_GROUPS and _GROUPED.fullmatch(self._text.partition(".")[0])
            is_plain = not is_one_number or (is_even and len(items) > 2)
        else:
            is_plain = is_even and _is_progression(items)
        if not is_plain:
            notes.warn(
                self._place,
                f"{quoted(self._text)} is read as the {len(items)} values {listing(items)}; "
                f"if a comma separates thousands, leave it out{self._mended}; if not, put a blank after each comma, "
                f"as in {quoted(', '.join(items))}",
            )

    @property
    def _mended(self) -> str:
        joined = _GROUPED.sub(lambda number: re.sub("[, ]", "", number[0]), self._text)
        return f", as in {quoted(joined)}" if joined != self._text else ""


def doubtful_list(text: str, place: Place) -> DoubtfulList | None:
    """None if no comma in the text could be a thousands separator."""
    return DoubtfulList(text, place) if _PADDED.search(text) or _PAIR.search(text) else None


def _is_progression(items: list[str]) -> bool:
    """Whether the values run one way, and are too many or too round to be the parts of a number."""
    try:
        values = [float(item) for item in items]
    except ValueError:
        return False
    steps = [after - before for before, after in pairwise(values)]
    if min(steps) < 0 < max(steps):
        return False
    is_round = all(value % 5 == 0 for value in values)
    return len(values) > _MOST_GROUPS or (len(values) == _MOST_GROUPS and is_round)
