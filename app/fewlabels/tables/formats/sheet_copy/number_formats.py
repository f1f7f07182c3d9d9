"""Excel's number formats, as far as they change what a number means to its reader."""

import functools
import operator
import re
from dataclasses import dataclass
from typing import Literal

Kind = Literal["plain", "percent", "limit", "words", "padded"]

BUILT_IN = {9: "0%", 10: "0.00%"}

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\]")
_TESTS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq", "<>": "ne"}
_SIGN = re.compile(r"[<>]=?|[≤≥]")
NOT_A_VALUE = re.compile(r"(?i)[<>≤≥].*|n\.?d\.?|b(dl|lq|ql|lo[dq])")
_DIGIT = "\0"  # stands for a 0 of the format, where a 0 in quotes is only text
_OTHER_DIGIT = "\1"


@dataclass(frozen=True)
class _Section:
    condition: tuple[str, float] | None
    pattern: str
    is_percent: bool


def may_matter(code: str) -> bool:
    return any(_appearance(1, section)[0] != "plain" for section in _sections(code))


def appearance(value: float, code: str) -> tuple[Kind, str]:
    """With a limit comes its sign; with words and padding, the text shown."""
    sections = _sections(code)[:3]
    if any(section.condition for section in sections):
        fitting = (one for one in sections if not one.condition or _holds(value, *one.condition))
        section = next(fitting, None)
    else:
        at = 0 if value > 0 else 1 if value < 0 else 2
        section = sections[at if at < len(sections) else 0]
    return _appearance(value, section) if section else ("plain", "")


def _holds(value: float, test: str, bound: float) -> bool:
    return bool(getattr(operator, _TESTS[test])(value, bound))


def _appearance(value: float, section: _Section) -> tuple[Kind, str]:
    pattern = section.pattern
    if _DIGIT not in pattern and _OTHER_DIGIT not in pattern:
        return ("words", pattern) if NOT_A_VALUE.fullmatch(pattern) else ("plain", "")
    if sign := _SIGN.match(pattern):
        return ("words", f"{sign[0]}{100 * value:g}%") if section.is_percent else ("limit", sign[0])
    if section.is_percent:
        return "percent", ""
    places = pattern.count(_DIGIT)
    if places > 1 and value >= 0 and value % 1 == 0 and not set(pattern) & {".", ",", _OTHER_DIGIT}:
        digits = f"{int(value):0{places}d}"
        spare = len(digits) - places
        parts = iter([digits[: spare + 1], *digits[spare + 1 :]])
        shown = re.sub(_DIGIT, lambda _: next(parts), pattern)
        if shown != str(int(value)):
            return "padded", shown
    return "plain", ""


@functools.cache
def _sections(code: str) -> list[_Section]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    sections = []
    for tokens in groups:
        conditions = [(found[1], float(found[2])) for found in map(_CONDITION.fullmatch, tokens) if found]
        pattern = "".join(map(_printed, tokens)).strip()
        sections.append(_Section(conditions[0] if conditions else None, pattern, "%" in tokens))
    return sections


def _printed(token: str) -> str:
    if token == "0":
        return _DIGIT
    if token.lower() in ("#", "?", "general"):
        return _OTHER_DIGIT
    if len(token) == 1:
        return token
    return {'"': token[1:-1], "\\": token[1:]}.get(token[0], "")
