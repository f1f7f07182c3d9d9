"""Text in any encoding and with any line end, as a UTF-8 file whose lines end in LF."""

import codecs
import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import charset_normalizer
import numpy as np

from fewlabels.tables.arrival import TextCheck
from fewlabels.tables.blocks import Reading
from fewlabels.tables.errors import Fault, TableError, quote
from fewlabels.tables.formats.other_formats import not_text

_PIECE_BYTES = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [
    *("cp1251", "cp1250", "cp932", "gb18030", "cp949", "cp950"),
    *("cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
]
# What other code pages look like when taken for cp1252: runs of accented letters, or symbols inside words.
_NOT_WESTERN = re.compile(
    r"""
    [^\x00-\x7f\xa0]{4} | [À-ÿ]{3} | (?<![A-Za-zÀ-ÿ])[À-ÿ]{2}(?![A-Za-zÀ-ÿ])  # other alphabets
    | [£¥¹³¿¯¾¼](?<=[A-Za-z].)[a-z] | [£¥¯¹³¾¼][a-zà-ÿ]{2}  # Polish, Slovak
    | [ƒ†‡ˆ‰‹›˜][A-Za-z] | [ƒ†‡ˆ‰‹›˜‘’“”•–—ŠŒŽšœžŸ][@\[\\^`{|}~]  # Japanese
    """,
    re.VERBOSE,
)


def as_utf8(path: Path, reading: Reading) -> tuple[Path, TableError | None]:
    """The file to parse, and the error to raise if a doubtful guess of code page turns out to matter."""
    with path.open("rb") as file:
        head = file.read(4096)
    encoding, doubt = reading.options.encoding, None
    if encoding is None:
        encoding = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
        encoding = encoding or _unmarked_utf16(head)
        if encoding is None and _is_binary(head):
            raise not_text()
        if encoding not in (None, "utf-8-sig"):
            reading.notice(f"The text was read as {encoding}. Set encoding to change that.")
    if encoding is None:
        check = TextCheck()
        for piece in takewhile(lambda _: check.is_utf8, _pieces(path)):
            check.add(piece, is_last=not piece)
        if check.is_plain:
            return path, None
        encoding, doubt = ("utf-8", None) if check.is_utf8 else _guess_code_page(path, reading)
    return _rewrite(path, encoding, reading), doubt


def _is_binary(head: bytes) -> bool:
    """Under a plain header, control characters are only odd cells."""
    has_header = re.match(rb"[\t -~]*[,;|\t][\t -~]*\r?\n", head) and b"\0" not in head
    return not has_header and len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > 2 + len(head) // 20


def _pieces(path: Path) -> Iterator[bytes]:
    """The file's bytes, then an empty piece that tells a decoder to finish."""
    with path.open("rb") as file:
        while piece := file.read(_PIECE_BYTES):
            yield piece
    yield b""


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess_code_page(path: Path, reading: Reading) -> tuple[str, TableError | None]:
    sample = _phrases_beyond_ascii(path)
    as_unicode = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_unicode)) >= 2 * as_unicode.count("\ufffd"):
        return "utf-8", None  # UTF-8 with a stray byte, which rewriting will point out
    encoding, doubt = "cp1252", None
    western = sample.decode(encoding, errors="replace")
    if "\ufffd" in western or len(_NOT_WESTERN.findall(western)) > western.count("\n") / 10:
        best = charset_normalizer.from_bytes(sample, cp_isolation=[*_CODE_PAGES, "cp1252"]).best()
        encoding = best.encoding if best else "latin-1"
        if best is None or best.coherence < 0.2 or len(sample) < 100:
            doubt = _ambiguous_code_page(sample.split(b"\n")[0])
    example = sample.decode(encoding, errors="replace").split("\n")[0]
    reading.notice(
        f"The text is not UTF-8 and was read as {encoding}, which gives {quote(example)}. "
        "Set encoding to change that."
    )
    return encoding, doubt


def _phrases_beyond_ascii(path: Path) -> bytes:
    """Distinct cells with bytes beyond ASCII, one a line: digits and delimiters only blur a guess."""
    phrases: dict[bytes, None] = {}
    for piece in _pieces(path):
        if not piece.isascii():
            cells = re.split(rb'[\r\n\t,;"]', piece)
            phrases.update((cell, None) for cell in cells if not cell.isascii())
        if len(phrases) > 2000 or sum(map(len, phrases)) > _PIECE_BYTES:
            break
    return b"\n".join(list(phrases)[:2000])


def _ambiguous_code_page(phrase: bytes) -> TableError:
    readings: dict[str, str] = {}
    for encoding in ["cp1252", *_CODE_PAGES[:6]]:
        readings.setdefault(phrase[:200].decode(encoding, errors="replace"), encoding)
    choices = [
        f"encoding={name} gives {quote(text)}" for text, name in readings.items() if "\ufffd" not in text
    ]
    return TableError(
        "ambiguous_file",
        "The text is not UTF-8, and its code page cannot be told. Save it as UTF-8, or set encoding"
        + (f": {'; '.join(choices)}." if choices else "."),
    )


def _rewrite(path: Path, encoding: str, reading: Reading) -> Path:
    target = reading.scratch / "text"
    decoder = codecs.getincrementaldecoder(encoding)()
    held = b""  # a CR whose LF may start the next piece
    with target.open("wb") as file:
        for number, piece in enumerate(_pieces(path)):
            try:
                text = decoder.decode(piece, final=not piece)
            except UnicodeError as error:
                file.flush()
                raise _undecodable(error, encoding, target) from error
            data = held + (text if number else text.lstrip("\ufeff")).encode()
            held = b"\r" if piece and data.endswith(b"\r") else b""
            file.write(_with_line_feeds(data.removesuffix(held)))
    return target


def _with_line_feeds(data: bytes) -> bytes:
    view = np.frombuffer(data, np.uint8)
    if not data.endswith(b"\r") and np.all(view[np.flatnonzero(view == ord("\r")) + 1] == ord("\n")):
        return data.replace(b"\r", b"")  # several times faster than searching for two bytes
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _undecodable(error: UnicodeError, encoding: str, written: Path) -> TableError:
    remedy = "Save the file as UTF-8, or set encoding to the one it has."
    if not isinstance(error, UnicodeDecodeError):
        return TableError("unreadable_file", f"The file is not {encoding} text. {remedy}")
    before = error.object[: error.start].decode(error.encoding, errors="replace")
    line = 1 + sum(piece.count(b"\n") for piece in _pieces(written)) + len(re.findall(r"\r\n?|\n", before))
    value = "0x" + error.object[error.start : error.end].hex()
    message = f"{value} is not {encoding.removesuffix('-sig')} text"
    return TableError(
        "unreadable_file", f"Line {line}: {message}. {remedy}", [Fault(line, None, value, message)]
    )
