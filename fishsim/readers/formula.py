"""The one formula parser: FORTRAN arithmetic into an expression tree. Nothing is passed to eval."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple, NoReturn

from fishsim import limits
from fishsim.errors import InputError, Place, quoted, suggestion
from fishsim.models.fitting.expression import FUNCTIONS, Expression

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ED][+-]?[0-9]+)?"
_BRACKETED = r"\[[^\[\]]+\]"  # the values of an environmental term, as recruit prints them
_TOKEN = re.compile(rf"{_NUMBER}|[A-Z_][A-Z0-9_]*|{_BRACKETED}|\*\*|\S", re.I | re.A)
_NAME = re.compile(rf"[A-Z_]|{_BRACKETED}")
_SPELLINGS = {"LN": "ALOG", "LOG10": "ALOG10", "AMIN1": "MIN", "AMAX1": "MAX", "ARCTAN": "ATAN"}
_SPELLINGS |= {f"D{name}": name for name in ("EXP", "SQRT", "SIN", "COS", "ATAN", "ABS")} | {"DLOG": "ALOG"}


class SeriesWindow(NamedTuple):
    """Series whose latest values a formula may read: X, LAG(X,2), MEAN(X,3) or MEAN(X,3,5). The latest is number 1."""

    names: Collection[str]  # in capitals
    longest: int
    mean_of: Callable[[str, int, int], Expression]  # of a series, from the newest value that counts to the oldest


def parse_formula(
    text: str,
    place: Place,
    variables: Mapping[str, Expression],
    result: str = "",
    log: str = "ALOG",
    series: SeriesWindow | None = None,
) -> Expression:
    """Parse a formula, which may open with `result` and an equals sign.

    `variables` maps each name that may be used, in capitals and with any subscript as in `P(1)`, to its
    meaning. `log` is the function that LOG stands for.
    """
    limits.enforce(place._replace(line=""), len(text), limits.FORMULA_CHARACTERS, "characters in a formula")
    return _Parser(text, place, variables, {**_SPELLINGS, "LOG": log}, series).whole(result)


class _Parser:
    def __init__(
        self,
        text: str,
        place: Place,
        variables: Mapping[str, Expression],
        spellings: Mapping[str, str],
        series: SeriesWindow | None,
    ) -> None:
        self._series = series
        self._text = text
        self._place = place
        self._variables = variables
        self._spellings = spellings
        self._tokens = list(_TOKEN.finditer(text))
        self._at = 0
        self._nesting = 0
        self._depths: dict[int, tuple[int, Expression]] = {}  # holds each node, so that its id stays its own

    def whole(self, result: str) -> Expression:
        if result and self._peek() == result and self._peek(1) == "=":
            self._at = 2
        expression = self._sum()
        if self._peek():
            self._fail(f"expected an operator or the end of the formula, but found {quoted(self._peek())}")
        return expression

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead][0].upper() if self._at + ahead < len(self._tokens) else ""

    def _accept(self, *wanted: str) -> str:
        token = self._peek()
        if token not in wanted:
            return ""
        self._at += 1
        return token

    def _expect(self, wanted: str) -> None:
        if not self._accept(wanted):
            next_token = quoted(self._peek()) if self._peek() else "the end of the formula"
            self._fail(f'expected "{wanted}", but found {next_token}')

    def _fail(self, problem: str, first: int | None = None) -> NoReturn:
        spans = [token.span() for token in self._tokens] + [(len(self._text), len(self._text) + 1)]
        span = spans[self._at] if first is None else (spans[first][0], spans[self._at - 1][1])
        raise InputError(self._place._replace(line=self._text, span=span), problem)

    def _limit(self, depth: int) -> None:
        if depth > limits.FORMULA_DEPTH:
            self._fail(f"the formula is past the limit of {limits.FORMULA_DEPTH} operations within each other")

    def _node(self, head: str, *arguments: Expression) -> Expression:
        node = -arguments[0] if head == "negate" else Expression(head, arguments)
        depth = 1 + max(self._depths.get(id(argument), (0,))[0] for argument in arguments)
        self._limit(depth)
        self._depths[id(node)] = depth, node
        return node

    def _chain(self, operators: tuple[str, ...], operand: Callable[[], Expression]) -> Expression:
        left = operand()
        while operator := self._accept(*operators):
            left = self._node(operator, left, operand())
        return left

    def _sum(self) -> Expression:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/"), self._signed))

    def _signed(self) -> Expression:
        self._nesting += 1
        self._limit(self._nesting)
        if sign := self._accept("+", "-"):
            value = self._signed() if sign == "+" else self._node("negate", self._signed())
        else:
            value = self._atom()
            if self._accept("**", "^"):
                value = self._node("**", value, self._signed())
        self._nesting -= 1
        return value

    def _atom(self) -> Expression:
        token = self._peek()
        if self._accept("("):
            inner = self._sum()
            self._expect(")")
            return inner
        if re.match(r"\.?[0-9]", token):
            value = float(token.replace("D", "E"))
            if math.isinf(value):
                self._fail("the number is too large to hold")
            self._at += 1
            return Expression(value)
        if not _NAME.match(token):
            next_token = quoted(token) if token else "the end of the formula"
            self._fail(f"expected a number, a name or a bracket, but found {next_token}")
        if self._series and token in ("LAG", "MEAN") and self._peek(1) == "(":
            return self._window(self._series)
        if self._series and token in self._series.names and token not in self._variables:
            if self._peek(1) == "(":
                self._fail(f"for an earlier value write LAG({token},2), and for a mean MEAN({token},3)")
            self._at += 1
            return self._series.mean_of(token, 1, 1)
        function = self._spellings.get(token, token)
        return self._call(function) if function in FUNCTIONS and self._peek(1) == "(" else self._variable()

    def _window(self, series: SeriesWindow) -> Expression:
        first, is_mean = self._at, self._peek() == "MEAN"
        self._at += 2
        name = self._peek()
        if name not in series.names:
            choices = [known for known in series.names if "[" not in known]
            hint = suggestion(name, choices) if choices else "there is none here"
            self._fail(f"{quoted(name)} is not a known survey or environmental series; {hint}")
        self._at += 1
        self._expect(",")
        newest = oldest = self._count(series.longest)
        if is_mean:
            newest, oldest = (newest, self._count(series.longest)) if self._accept(",") else (1, oldest)
        self._expect(")")
        if oldest < newest:
            self._fail(f"give the newer value first, as in MEAN({name},{oldest},{newest})", first)
        return series.mean_of(name, newest, oldest)

    def _count(self, most: int) -> int:
        token = self._peek()
        if not (re.fullmatch("[0-9]{1,9}", token) and 1 <= int(token) <= most):
            self._fail(f"expected a whole number from 1, for the latest value that managers can know, to {most}")
        self._at += 1
        return int(token)

    def _call(self, function: str) -> Expression:
        self._at += 2
        arguments = [self._sum()]
        for _ in range(FUNCTIONS[function] - 1):
            self._expect(",")
            arguments.append(self._sum())
        self._expect(")")
        return self._node(function, *arguments)

    def _variable(self) -> Expression:
        first, name = self._at, self._peek()
        self._at += 1
        if self._peek() == "(":
            ahead = [self._peek(n) for n in range(5)]
            if ")" not in ahead or not any(known.startswith(f"{name}(") for known in self._variables):
                self._fail(f"{quoted(name)} is not a known function; {suggestion(name, FUNCTIONS)}", first)
            subscript = ahead[: ahead.index(")") + 1]
            name += "".join(subscript)
            self._at += len(subscript)
        if name not in self._variables:
            meanings = {meaning: known for known, meaning in reversed(list(self._variables.items()))}
            choices = [known for known in self._variables if known in meanings.values()]
            choices += [known for known in (self._series.names if self._series else ()) if "[" not in known]
            self._fail(f"{quoted(name)} is not a known variable; {suggestion(name, choices)}", first)
        return self._variables[name]
