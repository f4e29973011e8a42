"""A cell's text without its HTML, Markdown, TeX and footnote marks."""

import html
import re

_MARKUP = re.compile(r"[\"<&*_`$\\^\[#{]|[^\x00-\x7f]")
_RAISED_LETTERS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207a\u207b"
_LOWERED = str.maketrans(_RAISED_LETTERS, "0123456789+-")
_SMALL = rf"[{_RAISED_LETTERS}\u1d2c-\u1d61\u1d9c\u1da0\u02b0-\u02b8\u02e1-\u02e3\u00aa\u207f]"
_RAISED = re.compile(
    r" *(?:<sup[^<>]*>(?P<html>.*?)</sup>|\^ ?\{(?P<tex>[^{}]*)\}|\^(?P<markdown>[^\s^]{1,4})\^"
    rf"|\^(?P<bare>[-+]?[0-9]{{1,3}}|[a-z+*])(?![\w.])|(?P<unicode>{_SMALL}+(?:,{_SMALL}+)*))",
    re.IGNORECASE,
)
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_TEX_SIGNS = {"times": "x", "pm": "\u00b1", "leq": "\u2264", "le": "\u2264", "geq": "\u2265", "ge": "\u2265"}
_TEX_STYLE = re.compile(r"\\(?:text|math)[a-z]*|\\(?:emph|underline|bar|hat|bf|it|rm|dagger|ddagger|hline)\b")
_EMPHASIS = re.compile(r"(?<!\w)(\*{1,3}|_{1,3}|`)(?=[^\s*_])(.+?)(?<=[^\s*_])\1(?!\w)")
_LINK = re.compile(r"\[([^\[\]]+)\]\((?:https?:|#)[^()]*\)")
_FOOTNOTE = re.compile(r"(?<=\S)(?:\[\^?[0-9a-z]{1,2}\]| \[(?:\^\w+|[a-z])\]| ?[*\u2020\u2021\u00a7\u00b6#]+)(?= \(|$)")


def plain_text(cell: str) -> str:
    """A raised plus or power of ten is kept, since it is no footnote."""
    if not _MARKUP.search(cell):
        return cell
    if cell.count('"') == 1 and re.fullmatch(r'"? ?[-0-9.][-0-9.,/]*"?', cell):  # a stray quotation mark
        return cell.strip('" ')
    text = re.sub(r"(?i)<br ?/?>", " ", cell).replace("\\textsuperscript", "^")
    text = _LINK.sub(r"\1", text).replace("$", "")
    text = re.sub(r"\\(times|pm|leq?|geq?)(?![a-z])", lambda sign: _TEX_SIGNS[sign[1]], text)
    text = re.sub(r"\[\^\w+\]", "", text)
    text = _RAISED.sub(_lowered, text)
    text = html.unescape(_TAG.sub("", text))
    text = _TEX_STYLE.sub("", text)
    text = _EMPHASIS.sub(r"\2", re.sub(r"\\,|[{}\\]", "", text))
    return _FOOTNOTE.sub("", " ".join(re.sub(r"^\*\*(?=\w)", "", text).split()))


def _lowered(raised: re.Match[str]) -> str:
    content = _TAG.sub("", raised[str(raised.lastgroup)]).strip().translate(_LOWERED)
    before = raised.string[: raised.start()]
    if re.search(r"[x\u00d7(] ?10$", before) and re.fullmatch(r"[-+\u2212]?[0-9]+", content):
        return "^" + content.replace("\u2212", "-")
    if content.startswith("+"):
        return "+"
    if content == "2" and re.search(r"\b[Rr]$", before):
        return "2"
    return ""
