"""The values in one of R's files, as numbers, texts and lists. A function or environment is never looked into."""

import math
import warnings
from collections.abc import Callable
from functools import cached_property, lru_cache
from pathlib import PurePath
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Place
from fishsim.readers.r.packing import unpacked

_NUMERIC = ("LGL", "INT", "REAL")
# In R: every SAM fit within an object, cut down to its data and configuration.
_DATA_OF_FITS = (
    'fits <- function(x) if (inherits(x, "sam")) x[c("data", "conf")] '
    "else if (is.list(x)) Filter(length, lapply(unclass(x), fits))"
)
_TEXT_MARKS = (b"\0\4\0\x09", b"\0\0\x80\x09", b"\0\0\x40\x09")  # what stands before ASCII, UTF-8 and Latin-1 text


class RValue:
    """A node of rdata's parser. Its converter is not used, since that fails on attributes that real stocks have."""

    def __init__(self, node: Any) -> None:
        while node.info.type.name == "REF":
            node = node.referenced_object
        self._node = node
        self.kind: str = node.info.type.name

    @cached_property
    def attributes(self) -> dict[str, "RValue"]:
        """The slots of an S4 object are among them."""
        return RValue(self._node.attributes).pairs() if self._node.attributes else {}

    def pairs(self) -> dict[str, "RValue"]:
        """The members of a pairlist, which is how R keeps attributes and the objects of a workspace."""
        members = {}
        link = self
        while link.kind == "LIST":
            value, rest = link._node.value
            name = RValue(link._node.tag) if link._node.tag else None
            if name and name.kind == "SYM":
                members[_decoded(name._node.value.value)] = RValue(value)
            link = RValue(rest)
        return members

    def attribute_texts(self, name: str) -> list[str]:
        return self.attributes[name].texts() if name in self.attributes else []

    @property
    def classes(self) -> list[str]:
        return self.attribute_texts("class")

    @property
    def is_numeric(self) -> bool:
        return self.kind in _NUMERIC and "factor" not in self.classes

    @property
    def shape(self) -> tuple[int, ...]:
        """Dimensions that do not fit the length, as in a damaged file, are passed over."""
        if self.kind not in (*_NUMERIC, "STR", "VEC"):
            return ()
        length = len(self._node.value)
        sizes = self.attributes["dim"].numbers().ravel() if "dim" in self.attributes else np.array([])
        fits = sizes.size > 0 and (sizes >= 0).all() and math.prod(sizes.tolist()) == length
        return tuple(map(int, sizes)) if fits else (length,)

    def numbers(self) -> Floats:
        """In the value's own shape, with NaN for NA. There are none unless it holds numbers."""
        if self.kind not in _NUMERIC:
            return np.array([])
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
            values = np.ma.filled(self._node.value.astype(float), np.nan) + 0.0
        return np.asarray(values.reshape(self.shape, order="F"))

    def texts(self) -> list[str]:
        """Each value as text, down the columns. NA is empty."""
        if self.kind == "STR":
            return [_decoded(text.value) for text in self._node.value]
        numbers = self.numbers().ravel(order="F").tolist()
        if "factor" in self.classes:
            levels: dict[float, str] = dict(enumerate(self.attribute_texts("levels"), 1))
            return [levels.get(code, "") for code in numbers]
        return [_spelled(number) for number in numbers]

    def members(self) -> list[tuple[str, "RValue"]]:
        """Those of a list, each with its name, which may be empty."""
        if self.kind != "VEC":
            return []
        names = dict(enumerate(self.attribute_texts("names")))
        return [(names.get(position, ""), RValue(node)) for position, node in enumerate(self._node.value)]

    def labels(self) -> list[tuple[str, list[str]]]:
        """For each dimension of an array, its name and the labels along it. Either may be empty."""
        if "dimnames" not in self.attributes:
            return [("", []) for _ in self.shape]
        return [(name, labels.texts()) for name, labels in self.attributes["dimnames"].members()]

    def named_numbers(self) -> dict[str, float]:
        return dict(zip(self.attribute_texts("names"), self.numbers().ravel().tolist(), strict=False))


def _decoded(text: object) -> str:
    """NA is empty."""
    if not isinstance(text, bytes):
        return ""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def _spelled(number: float) -> str:
    if np.isnan(number):
        return ""
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(number)


@lru_cache(maxsize=1)  # one file often serves for the catch, the surveys and the configuration
def objects_of(data: bytes, place: Place) -> dict[str, RValue]:
    """By name. The one object of an .rds file has the file's."""
    content = unpacked(data, place)
    limits.enforce(place, sum(map(content.count, _TEXT_MARKS)), limits.R_TEXTS, "pieces of text")
    try:
        from rdata import parser
    except ImportError:
        problem = "reading R's files needs the r extra: pip install \".[r]\" in fishsim's folder"
        raise InputError(place, f"{problem}, or export the data from R as CSV") from None
    is_workspace = content.startswith(b"RD")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the file's name
            parsed = parser.parse_data(content, altrep_constructor_dict=_expanders(parser.DEFAULT_ALTREP_MAP, place))
    except InputError:
        raise
    except Exception:  # the parser lets through whatever a stream that it does not know may raise
        raise InputError(place, _why_unparsed(content, place.source, is_workspace)) from None
    root = RValue(parsed.object)
    return root.pairs() if is_workspace else {PurePath(place.source).stem: root}


def _expanders(usual: Any, place: Place) -> dict[bytes, Callable[[Any], Any]]:
    """R keeps a sequence such as 1:1e9 in a few bytes, so those are counted before they are spelled out."""
    spelled_out = 0

    def counted(expand: Callable[[Any], Any], length_of: Callable[[Any], int]) -> Callable[[Any], Any]:
        def expand_within_limit(state: Any) -> Any:
            nonlocal spelled_out
            spelled_out += length_of(state)
            limits.enforce(place, spelled_out, limits.TABLE_CELLS, "values in sequences")
            return expand(state)

        return expand_within_limit

    expanders = {**usual, b"wrap_list": usual[b"wrap_real"]}
    for name in (b"compact_intseq", b"compact_realseq"):
        expanders[name] = counted(usual[name], lambda state: int(state.value[0]))
    expanders[b"deferred_string"] = counted(usual[b"deferred_string"], lambda state: len(state.value[0].value))
    return expanders


def _why_unparsed(content: bytes, name: str, is_workspace: bool) -> str:
    path = name.replace("\\", "/")
    if b"keyLogFsta" not in content:
        advice = 'in R, save only the object that is needed, as with saveRDS(stock, "stock.rds")'
        return f"this R file cannot be parsed: it is damaged, or holds more than data, such as compiled code; {advice}"
    loaded = f'mget(load("{path}"))' if is_workspace else f'readRDS("{path}")'
    line = f'{_DATA_OF_FITS}; saveRDS(fits({loaded}), "sam_input.rds")'
    problem = "this seems to be a saved SAM fit, whose compiled code cannot be parsed"
    return f"{problem}; run this line in R, and give sam_input.rds instead:\n  {line}"
