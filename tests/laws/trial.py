"""One try of a law, and how to tell that an output owns up to what it does not use."""

import re
from collections.abc import Callable
from typing import NamedTuple

_NOT_USED = re.compile(r"not used|no effect|changes nothing|left out|passed over|not read|is not fitted|dropped", re.I)
_FILE = re.compile(r"\w+\.(?:csv|txt|dat|yaml)")
_SPAN = re.compile(r"\b([0-9]+)(?:-| to )([0-9]+)\b")


class Trial(NamedTuple):
    name: str  # program/case/what is tried
    fault: Callable[[], str | None]  # runs it, and tells how the law is broken, if it is


def _words(remark):
    """With each range written out, and without paths or the lines of a YAML file."""
    remark = _FILE.sub("", re.sub(r"\S*[/\\]|input\.yaml, line [0-9]+", "", remark))
    spans = [range(int(first), int(last) + 1) for first, last in _SPAN.findall(remark)]
    return " ".join([remark, *(str(n) for span in spans if len(span) < 200 for n in span)]).lower()


def _gives_a_name(remark, names):
    spellings = (re.escape(str(name).lower()).replace("_", "[-_ ]") for name in names)
    return bool(re.search(rf"(?<![\w.])(?:{'|'.join(spellings)})(?!\w)", _words(remark)))


def says_unused(outcome, names, file=None):
    """Whether a remark says that something of one of these names is not used. One about another file does not count."""
    for remark in filter(_NOT_USED.search, outcome.remarks()):
        files = _FILE.findall(remark)
        if (file is None or file in files or not files) and _gives_a_name(remark, names):
            return True
    return False


def denies_use(outcome, names, file):
    """Whether a remark says in so many words that this year or column of the file is not used."""
    plain = re.compile(rf"{re.escape(file)}: (its values for .* are not used|these columns are not used)")
    return any(plain.search(remark) and _gives_a_name(remark, names) for remark in outcome.remarks())
