"""What kind of line of a pasted table this is, by what its cells say."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fishsim.readers.tables.labels import is_age
from fishsim.readers.tables.printed import Label, is_number, label_of

_CAPTION = re.compile(
    r"(?i)[#* ]*(?:table|tab\.|figure|fig\.|appendix|annex|page|p\.) ?(?:[0-9]|[ivx]+\b|[a-z]\.?[0-9])"
)
_FOOTNOTE = re.compile(r"(?i)[*\u2020\u2021]+ ?[^\W\d]|[*_]*(?:data )?(?:sources?|notes?|references?|from|after|see)\b")
_DITTO = re.compile(r"(?i)[\"\u201c\u201d\u201e\u2033\u3003]|''|-\"-|do\.?|ditto|idem|id\.")
_REMARKS = re.compile(
    r"(?i)(?:remark|note|footnote|comment|source|reference|ref|method|origin)s?\.?|status|basis|quality"
)


def heads_remarks(label: str) -> bool:
    return bool(_REMARKS.fullmatch(label))


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(text))


def is_ditto(cell: str) -> bool:
    return bool(_DITTO.fullmatch(cell))


def is_caption(text: str) -> bool:
    return bool(_CAPTION.match(text))


def is_numbered(cell: str) -> bool:
    """Whether a cell is a number, a year or an age, as most rows' labels are."""
    label = label_of(cell)
    return (
        is_number(cell) or is_age(cell) or (label.number is not None and label.prefix in ("", "age", "year", "season"))
    )


def counts_in_order(labels: Sequence[Label]) -> bool:
    """Whether the labels' numbers rise or fall throughout, as an axis does. Words among them are passed over."""
    numbers = [label.number for label in labels if label.number is not None]
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    return bool(steps) and (min(steps) > 0 or max(steps) < 0)
