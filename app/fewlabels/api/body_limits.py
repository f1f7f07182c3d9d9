"""Hold a JSON body to the limits that its shape states, before parsing multiplies its size."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from fewlabels.schemas.base import MAX_NOTE
from fewlabels.schemas.problems import Fault
from fewlabels.service.base.errors import Refusal, check_limit
from fewlabels.service.base.settings import Settings

# A smaller body costs nothing to parse, and the shape itself then words its faults best.
SMALL_BYTES = 2**12
PIECE_BYTES = 2**18
# Room for an object's unknown fields, and for lists where none belongs, so that the shape can name them.
SLACK = 100
# A character outside the basic plane, escaped.
BYTES_A_CHARACTER = 12

QUOTE, COMMA, COLON = b'",:'
STEPS = np.zeros(256, np.int8)
STEPS[list(b"[{")], STEPS[list(b"]}")] = 1, -1
IS_MARK = np.isin(np.arange(256), list(b'[]{}",:'))

Numbers = NDArray[np.integer[Any]]


@dataclass
class _Room:
    """What one field may hold. Its own list or object is level 0; a limit is a number or a setting's name."""

    each: dict[int, list[int | str]] = field(default_factory=dict)
    in_all: dict[int, str] = field(default_factory=dict)
    characters: int = 0


class _Tally:
    """What has been seen of one field."""

    def __init__(self, name: str, room: _Room, settings: Settings) -> None:
        self.name, self.room, self.settings = name, room, settings
        self.open = dict.fromkeys(room.each, 0)
        self.entries = dict.fromkeys(room.each, 0)
        self.misplaced = 0

    def add(self, marks: Numbers, levels: Numbers, text_bytes: Numbers) -> None:
        if text_bytes.max(initial=0) > BYTES_A_CHARACTER * (self.room.characters or MAX_NOTE):
            raise _refusal(self.name, f"A text can have {self.room.characters or MAX_NOTE:,} characters")
        opens = STEPS[marks] > 0
        begins_entry = opens | (marks == COMMA)
        self.misplaced += int(np.count_nonzero(begins_entry & (levels >= len(self.room.each))))
        if self.misplaced > SLACK:
            raise _refusal(self.name, "It has lists or objects where none belong")
        for level in self.room.each:
            starts = np.flatnonzero(opens[here := begins_entry & (levels == level)])
            count = int(np.count_nonzero(here))
            lengths = np.diff(starts, prepend=-self.open[level], append=count)
            self.open[level] = int(lengths[-1])
            self.entries[level] += count
            self._check(int(lengths.max()), max(self.room.each[level], key=self._amount))
            if level in self.room.in_all:
                self._check(self.entries[level], self.room.in_all[level])

    def _amount(self, limit: int | str) -> int:
        return getattr(self.settings, limit) if isinstance(limit, str) else limit

    def _check(self, entries: int, limit: int | str) -> None:
        if isinstance(limit, str):
            check_limit(f"the entries of {self.name}", entries, self._amount(limit), limit)
        elif entries > limit:
            raise _refusal(self.name, f"A list or an object in it can have {limit:,} entries")


def check_body(body: bytes, shape: type[BaseModel], settings: Settings) -> None:
    """Only brackets, commas and quotes are looked at. What is not JSON is left to the parser."""
    if len(body) <= SMALL_BYTES:
        return
    rooms, fields = _rooms(shape), 0
    tally = _Tally("the body", _Room(), settings)
    for places, marks, depths, text_bytes in _outline(body):
        colons = np.flatnonzero((marks == COLON) & (depths == 1))
        if (fields := fields + len(colons)) > SLACK:
            raise _refusal("the body", "It has too many fields")
        for number, (start, end) in enumerate(pairwise([0, *colons, len(marks)])):
            if number:
                name = _key_before(body, int(places[start]))
                tally = _Tally(name, rooms.get(name, _Room()), settings)
            tally.add(marks[start:end], depths[start:end] - 2, text_bytes[start:end])


def _outline(body: bytes) -> Iterator[tuple[Numbers, Numbers, Numbers, Numbers]]:
    """The first value's marks outside texts: place, byte, depth, and the length of a text that ends there."""
    depth = quotes = last_place = 0
    is_escaped = False
    for start in range(0, len(body), PIECE_BYTES):
        piece = b"_" * is_escaped + body[start + is_escaped : start + PIECE_BYTES]
        piece = piece.replace(b"\\\\", b"__").replace(b'\\"', b"__")
        is_escaped = piece.endswith(b"\\")
        codes = np.frombuffer(piece, np.uint8)
        places = np.flatnonzero(IS_MARK[codes])
        is_quote = codes[places] == QUOTE
        in_text = (quotes + np.cumsum(is_quote, dtype=np.int32)) & 1 == 1
        quotes = (quotes + int(np.count_nonzero(is_quote))) % 2
        ends_text = (is_quote & ~in_text)[kept := is_quote | ~in_text]
        if not len(places := places[kept]):
            continue
        marks, places = codes[places], places + start
        depths = depth + np.cumsum(STEPS[marks], dtype=np.int32)
        text_bytes = (np.diff(places, prepend=last_place) - 1) * ends_text
        end = next(iter(np.flatnonzero(depths <= 0)), None)
        yield places[:end], marks[:end], depths[:end], text_bytes[:end]
        if end is not None:
            return
        depth, last_place = int(depths[-1]), int(places[-1])


def _key_before(body: bytes, colon: int) -> str:
    end = max(0, body.rfind(b'"', 0, colon))
    return body[body.rfind(b'"', 0, end) + 1 : end][:SLACK].decode(errors="replace")


@cache
def _rooms(shape: type[BaseModel]) -> dict[str, _Room]:
    schema = shape.model_json_schema()
    rooms = {name: _Room() for name in schema["properties"]}
    for name, room in rooms.items():
        for level, part in parts_of(schema["properties"][name], schema.get("$defs", {})):
            room.characters = max(room.characters, part.get("maxLength", 0))
            if part.get("type") in ("array", "object"):
                room.each.setdefault(level, []).append(limit_of(part))
            if "x-limit-in-all" in part:
                room.in_all[level] = part["x-limit-in-all"]
    return rooms


def parts_of(
    schema: Mapping[str, Any], named: Mapping[str, Any], level: int = 0
) -> Iterator[tuple[int, Mapping[str, Any]]]:
    """A JSON schema and all that it holds, each with the number of lists and objects around it."""
    if "$ref" in schema:
        schema = named[schema["$ref"].rpartition("/")[2]]
    yield level, schema
    for choice in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from parts_of(choice, named, level)
    inner = [schema.get(key) for key in ("items", "additionalProperties", "propertyNames")]
    for part in (*inner, *schema.get("properties", {}).values()):
        if part:
            yield from parts_of(part, named, level + 1)


def limit_of(container: Mapping[str, Any]) -> int | str:
    """A list that states none is a fault of the shape's."""
    stated = [container.get(key) for key in ("maxItems", "maxProperties", "x-limit", "x-limit-in-all")]
    if not (limit := next(filter(None, stated), SLACK if "properties" in container else None)):
        raise TypeError(f"This needs a max_length or a Limit: {container}")
    return limit


def _refusal(name: str, message: str) -> Refusal:
    fault = Fault(column=name, message=message)
    return Refusal("invalid_request", f"The request is not valid. {name}: {message}.", [fault])
