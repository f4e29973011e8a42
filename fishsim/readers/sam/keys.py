"""model.cfg as keys and their values. A line `$name` opens a key, whose values run to the next."""

import re
from typing import NamedTuple, NoReturn

from fishsim import limits
from fishsim.errors import InputError, Place, quoted
from fishsim.models.assessment.sam.structure import NONE, Keys
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source

_MOST_VALUES = 100_000


class Word(NamedTuple):
    text: str  # without any quotation marks
    place: Place

    @property
    def is_off(self) -> bool:
        """Whether it is 0, -1 or NA."""
        return self.text == "NA" or (bool(NUMBER.fullmatch(self.text)) and float(self.text) in (0, -1))

    def whole(self) -> int:
        """NA is -1."""
        if self.text == "NA":
            return NONE
        if not (NUMBER.fullmatch(self.text) and abs(float(self.text)) < 1e9 and float(self.text).is_integer()):
            raise InputError(self.place, f"{quoted(self.text)} is not a whole number or NA")
        return int(float(self.text))

    def key(self) -> int:
        if self.whole() < NONE:
            raise InputError(self.place, "a key is -1 or NA for none, or counts from 0")
        return self.whole()

    def among(self, codes: dict[str, int] | dict[str, str]) -> str:
        """The name of this code."""
        for name, code in codes.items():
            if code == (self.text.upper() if isinstance(code, str) else self.whole()):
                return name
        choices = ", ".join(f"{code} ({name.replace('_', ' ')})" for name, code in codes.items())
        raise InputError(self.place, f"{self.text} is not covered; set one of {choices}")


class Key(NamedTuple):
    name: str
    place: Place
    words: list[Word]

    def fail(self, problem: str) -> NoReturn:
        raise InputError(self.place, problem)

    def counted(self, count: int, what: str) -> list[Word]:
        if len(self.words) != count:
            self.fail(f"expected {count} value(s), {what}, but found {len(self.words)}")
        return self.words

    def single(self) -> Word:
        return self.counted(1, "no more")[0]

    def matrix(self, rows: int, columns: int, what: str) -> list[Keys]:
        """Keys, which must count from 0 with no gap. Where each row has a line to itself, each is checked."""
        lines: dict[str, list[Word]] = {}
        for word in self.words:
            lines.setdefault(word.place.where, []).append(word)
        for line in lines.values():
            if len(lines) == rows and len(line) != columns:
                raise InputError(
                    line[0].place._replace(span=None),
                    f"expected {columns} values in a row, {what}, but found {len(line)}",
                )
        is_transposed = len(lines) == columns != rows > 1
        if len(self.words) != rows * columns or is_transposed:
            found = f"{len(self.words)} value(s) on {len(lines)} line(s)"
            self.fail(f"expected {rows} row(s) of {columns}, {what}, but found {found}")
        keys = self.without_gaps(self.words)
        return [tuple(keys[row * columns : (row + 1) * columns]) for row in range(rows)]

    def without_gaps(self, words: list[Word]) -> list[int]:
        keys = [word.key() for word in words]
        used = set(keys) - {NONE}
        absent = next(key for key in range(len(used) + 1) if key not in used)
        for word, key in zip(words, keys, strict=True):
            if key > absent:
                raise InputError(
                    word.place, f"the keys must count from 0 with no gap, but there is {key} and no {absent}"
                )
        return keys


def read_keys(source: Source) -> dict[str, Key]:
    """The rest of a key's opening line is ignored, as SAM ignores it, and so is what follows a `#`."""
    limits.enforce(source.place, len(source.text), limits.LOWESTOFT_CHARACTERS, "characters")
    keys: dict[str, Key] = {}
    key = None
    count = 0
    for number, line in enumerate(source.text.split("\n"), 1):
        place = Place(source.name, f"line {number}", line=line)
        if opening := re.match(r"\s*\$(\w*)(.*)", line):
            name, rest = opening.groups()
            if name in keys:
                raise InputError(place, f"${name} is repeated; it is first given on {keys[name].place.where}")
            if re.fullmatch(r'(?:\s+(?:[-0-9.]+|NA|"\w+"))+\s*', rest.partition("#")[0]):
                raise InputError(place, f"SAM would ignore these values; put them on the line below ${name}")
            key = keys[name] = Key(name, place._replace(what=f"${name}", line=""), [])
            continue
        for match in re.finditer(r"[^\s,;]+", line.partition("#")[0]):
            if key is None:
                raise InputError(place, "expected a key such as $minAge before any values")
            key.words.append(Word(match[0].strip("\"'"), place._replace(what=f"${key.name}", span=match.span())))
            count += 1
        limits.enforce(place, count, _MOST_VALUES, "values")
    if not keys:
        raise InputError(source.place, "this is no model.cfg: it has no key such as $minAge")
    return keys
