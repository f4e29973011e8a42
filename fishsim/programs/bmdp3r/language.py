"""BMDP's control language, in its 1975 and 1977 spellings, cut into paragraphs and sentences."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, NoReturn

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, quoted, suggestion
from fishsim.readers.cards.layout import CARD_COLUMNS, SEQUENCE_COLUMN, Card
from fishsim.readers.cards.reader import LOOKALIKES
from fishsim.readers.settings import Node

SENTENCES = {
    "PROBLEM": ("TITLE",),
    "INPUT": ("VARIABLES", "FORMAT", "CASES", "FILE"),
    "VARIABLE": ("NAMES", "USE", "MISSING", "MINIMUM", "MAXIMUM", "LABEL"),
    "TRANSFORM": (),
    "REGRESS": (
        *("TITLE", "DEPENDENT", "INDEPENDENT", "NUMBER", "FUNCTION", "PARAMETERS", "WEIGHT"),
        *("ITERATIONS", "HALVINGS", "CONVERGENCE", "TOLERANCE"),
    ),
    "PARAMETER": ("INITIAL", "MINIMUM", "MAXIMUM", "NAMES"),
    "PLOT": ("RESIDUAL", "VARIABLE"),
    "END": (),
    "FINISH": (),
}
_LONG_FORMS = {"REGRESS": "REGRESSION", "TRANSFORM": "TRANSFORMATION"}
_NOT_READ = {
    "UNIT": "name the data's file with FILE",
    "MULTIPLE": "FORMAT IS STREAM reads several cases from a card",
    "ERRMAX": "the first fault in the data is always reported",
    "BLEVEL": "a blank field is always 0, with a warning",
    "GROUP": "give each group a problem of its own",
}
_MOST_CARDS = 2000  # of instructions for one problem
_MOST_VALUES = 1000  # in a sentence, or sentences in TRANSFORM
_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d", "''\"\"")
_WORD = re.compile(r"[^\W\d]\w*")
# A point after digits belongs to the number only if more of the number, a comma or another point follows.
_NUMBER = re.compile(r"[-+]?(?:[0-9]*\.[0-9]+|[0-9]+(?:\.(?=[ED][-+]?[0-9]|\s*,|\.))?)(?:[ED][-+]?[0-9]+)?", re.I)
_QUOTED = re.compile(r"'(?:[^']|'')*'|\"[^\"]*\"")
_VERB = re.compile(r"=|(?:IS|ARE)\b", re.I)
_POSITION = re.compile(r"\(\s*(\w+)\s*\)")
_SKIP = re.compile(r"\s*")


class Sentence(NamedTuple):
    place: Place
    items: list[Node]
    positions: dict[int, Node]  # by item: where a mark such as (3) moves it to


class Instructions:
    """One problem's paragraphs, up to its END."""

    def __init__(self) -> None:
        self.paragraphs: dict[str, dict[str, Sentence]] = {}
        self.transforms: list[Node] = []
        self.cards: list[Card] = []
        self.finished = False  # by FINISH, and so not a problem at all


def keyword(word: str, choices: Iterable[str]) -> list[str]:
    """The keywords that a word could stand for; it may be cut short."""
    word = word.upper()
    fitting = [choice for choice in choices if f"{_LONG_FORMS.get(choice, choice)}S".startswith(word)]
    return [word] if word in fitting else fitting[:1] if fitting == ["FORMAT", "FILE"] else fitting


def opens_instructions(card: Card) -> bool:
    match = re.match(r"\s*(/?)\s*([A-Za-z]{3,})\b\s*(/|$|\.|[A-Za-z]{3})", card.text[:SEQUENCE_COLUMN].rstrip())
    return bool(match and keyword(match[2], SENTENCES))


def without_sequence_number(text: str) -> str:
    numbered = len(text) == CARD_COLUMNS and re.fullmatch(r"  [A-Za-z ]*[0-9]+", text[SEQUENCE_COLUMN - 2 :])
    return text[:SEQUENCE_COLUMN].rstrip() if numbered else text


def read_instructions(cards: Sequence[Card], notes: Notes) -> Instructions:
    """Read from the first of these cards up to END or FINISH."""
    return _Scanner(cards[:_MOST_CARDS], notes).read()


class _Scanner:
    def __init__(self, cards: Sequence[Card], notes: Notes) -> None:
        self._cards, self._notes = cards, notes
        lines = [without_sequence_number(card.text).translate(LOOKALIKES).translate(_QUOTES) for card in cards]
        self._text = "\n".join(lines)
        self._starts = [0, *accumulate(len(line) + 1 for line in lines)][:-1]
        self._at = 0

    def _place(self, start: int, stop: int, what: str = "") -> Place:
        line = bisect_right(self._starts, start) - 1
        card, column = self._cards[line], start - self._starts[line]
        span = column, max(column + 1, min(column + stop - start, len(card.text)))
        return Place(card.source, f"line {card.number}", what, card.text, span)

    def _take(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        start = self._next()
        if match := re.compile(pattern).match(self._text, start):
            self._at = match.end()
        return match

    def _next(self) -> int:
        blanks = _SKIP.match(self._text, self._at)
        return blanks.end() if blanks else self._at

    def _fail(self, expected: str, what: str = "") -> NoReturn:
        start = self._next()
        words_here = self._text[start : start + 40].split()
        if not words_here:
            raise InputError(self._place(len(self._text), len(self._text)), "the instructions stop without an END")
        raise InputError(
            self._place(start, start + len(words_here[0]), what),
            f"expected {expected}, but found {quoted(words_here[0])}",
        )

    def _keyword(self, choices: Iterable[str], kind: str) -> tuple[str, Place]:
        word = self._take(_WORD) or self._fail(f"a {kind}")
        place, fitting = self._place(*word.span()), keyword(word[0], choices)
        if len(fitting) > 1:
            raise InputError(place, f"{quoted(word[0])} could be {' or '.join(fitting)}")
        for name in () if fitting or len(word[0]) < 3 else keyword(word[0], _NOT_READ):
            raise InputError(place, f"BMDP's {name} is not supported; {_NOT_READ[name]}")
        if not fitting:
            raise InputError(place, f"{quoted(word[0])} is not a {kind}; {suggestion(word[0], choices)}")
        return fitting[0], place

    def read(self) -> Instructions:
        instructions = Instructions()
        while True:
            self._take(r"[/\s]*")
            name, place = self._keyword(SENTENCES, "paragraph")
            if name in ("END", "FINISH"):
                if name == "FINISH" and instructions.paragraphs:
                    raise InputError(place, "this problem has no END")
                last = bisect_right(self._starts, self._at - 1)
                rest = self._text[self._at :].partition("\n")[0].strip("./ \t")
                if rest and name == "END":
                    self._take(r"[./\s]*")
                    self._fail("nothing more on the card of END")
                instructions.cards, instructions.finished = list(self._cards[:last]), name == "FINISH"
                return instructions
            if name in instructions.paragraphs and name != "TRANSFORM":
                raise InputError(place, f"a problem has one {name} paragraph; put END before the next problem")
            sentences = instructions.paragraphs[name] = {}
            while not self._take("/"):
                if name == "TRANSFORM":
                    instructions.transforms.append(self._assignment())
                    limits.enforce(place, len(instructions.transforms), _MOST_VALUES, "transformations")
                    continue
                key, place = self._keyword(SENTENCES[name], f"sentence of {name}")
                if key in sentences:
                    raise InputError(place, f"{key} is given twice in this paragraph")
                sentences[key] = self._sentence(place._replace(what=f"{name} {key}"))

    def _sentence(self, place: Place) -> Sentence:
        sentence = Sentence(place, [], {})
        if self._take(r"\.(?![0-9])|(?=/)"):
            return sentence
        if not self._take(_VERB):
            self._fail("IS, ARE or =", place.what)
        while True:
            if mark := self._take(_POSITION):
                sentence.positions[len(sentence.items)] = Node(
                    mark[1], self._place(*mark.span(), place.what), self._notes
                )
            if match := self._take(_QUOTED):
                text = match[0][1:-1].replace("''", "'").replace("\n", " ")
            elif match := self._take(_NUMBER):
                text = match[0].upper().replace("D", "E")
            else:
                match = self._take(_WORD) or self._fail("a number, a name or text between apostrophes", place.what)
                text = match[0]
            sentence.items.append(Node(text, self._place(*match.span(), place.what), self._notes))
            limits.enforce(place, len(sentence.items), _MOST_VALUES, "values")
            if self._take(r"\.(?![0-9])|(?=/)"):
                return sentence
            if not self._take(","):
                self._fail("a comma or a full stop", place.what)

    def _assignment(self) -> Node:
        """A TRANSFORM sentence, in which a slash divides and a number may end in its point."""
        start = self._next()
        for stop in re.compile(r"\.(?![0-9])").finditer(self._text, start):
            after = self._text[stop.end() : stop.end() + 100]
            ends_integer = re.search(
                r"(?<![\w.])(?<![0-9.][EeDd][-+])[0-9]+$",
                self._text[max(start, stop.start() - 40) : stop.start()],
            )
            word = re.match(r"\s*/\s*([A-Za-z]+)\b(?!\s*[-+*(),]|\.)", after)
            divides = re.match(r"\s*/\s*[\w(]", after) and not (word and keyword(word[1], SENTENCES))
            if not (ends_integer and (divides or re.match(r"\s*[-+*),]|\.|[EeDd][-+]?[0-9]+\b(?!\s*=)", after))):
                self._at = stop.end()
                text = " ".join(self._text[start : stop.start()].split())
                return Node(text, self._place(start, stop.start(), "TRANSFORM"), self._notes)
        return self._fail("an assignment that ends in a full stop", "TRANSFORM")
