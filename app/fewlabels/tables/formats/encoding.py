"""Text in any encoding and with any line end, as a UTF-8 file whose lines end in LF."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

import chardet

from fewlabels.tables.blocks import OpenFile
from fewlabels.tables.errors import Fault, TableError, error_at, quote
from fewlabels.tables.formats.other_formats import not_text

_PIECE_BYTES = 2**20
_ENCODINGS = [
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp874", "cp932", "gb18030", "cp949", "big5hkscs"),
]
_WESTERN = "cp1252"
# These are of no language, and a detector takes µM for Chinese.
_SIGNS = "µ°±²×€§«»–—‘’“”…\xa0".encode(_WESTERN)
# Any other code page needs this many different letters, and must be this many times as likely.
_FEWEST_LETTERS, _CLEAR_LEAD = 3, 2.5
_FIRST_LINE_ENDS_IN_CR = re.compile(rb'(?:"[^"]*+"|[^\r\n])*+\r(?!\r?\n)')


def as_utf8(path: Path, reading: OpenFile) -> tuple[Path, TableError | None]:
    """The file to parse, and the error to raise if a doubtful guess of code page turns out to matter."""
    if reading.options.encoding:
        return _rewrite(path, reading.options.encoding, reading), None
    with path.open("rb") as file:
        head = file.read(4096)
    encoding, doubt, is_clean = "utf-8", None, _is_utf8(path)
    if b"\0" in head or not is_clean:
        encoding, doubt = _guess([head] if b"\0" in head else _cells_beyond_ascii(path), reading)
    has_mark = head.startswith(codecs.BOM_UTF8)
    if not (has_mark or encoding.startswith(("utf-16", "utf-32"))) and _is_binary(head):
        raise not_text()
    is_ready = encoding == "utf-8" and is_clean and not has_mark
    if is_ready and not any(b"\r" in piece for piece in _pieces(path)):
        return path, None
    return _rewrite(path, encoding, reading), doubt


def _is_utf8(path: Path) -> bool:
    try:
        return all(codecs.iterdecode(_pieces(path), "utf-8"))
    except UnicodeDecodeError:
        return False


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


def _guess(samples: list[bytes], reading: OpenFile) -> tuple[str, TableError | None]:
    telling = b"".join(one for one in samples if b"\0" in one or not one.translate(None, _SIGNS).isascii())
    guesses = chardet.detect_all(
        telling, True, include_encodings=_ENCODINGS, compat_names=False, empty_input_encoding=_WESTERN
    )
    odds = {guess["encoding"] or "utf-8": guess["confidence"] for guess in guesses}
    texts = {
        encoding: (telling or samples[0]).decode(encoding, errors="replace").strip()
        for encoding in (*odds, _WESTERN)
    }
    best = next(iter(odds))
    if best.startswith("utf-8") or _is_damaged_utf8(b"".join(samples)):
        return "utf-8", None
    best = _WESTERN if texts[best] == texts[_WESTERN] else best
    shown = {name: quote(", ".join(text.split("\n"))) for name, text in texts.items()}
    example = "" if best.startswith("utf") else f", which gives {shown[best]}"
    reading.notice(f"The text is not UTF-8 and was read as {best}{example}. Set encoding to change that.")
    if best == _WESTERN or best.startswith("utf") or "\ufffd" in texts[_WESTERN]:
        return best, None
    letters = {byte for byte in telling.translate(None, _SIGNS) if byte > 127}
    if len(letters) >= _FEWEST_LETTERS and odds[best] > _CLEAR_LEAD * odds.get(_WESTERN, 0):
        return best, None
    return best, TableError(
        "ambiguous_file",
        "The text is not UTF-8, and its code page cannot be told. Save it as UTF-8, or set encoding: "
        + "; ".join(f"encoding={name} gives {shown[name]}" for name in (best, _WESTERN))
        + ".",
        fields=["encoding"],
    )


def _is_damaged_utf8(sample: bytes) -> bool:
    """Rewriting then names the line of the stray byte, where a code page would garble all the rest."""
    text = sample.decode(errors="replace")
    return 0 < 2 * text.count("\ufffd") <= len(re.findall(r"[^\x00-\x7f\ufffd]", text))


def _cells_beyond_ascii(path: Path) -> list[bytes]:
    """Each once, as a line, without its numbers. In a table they are few, and the rest would drown them."""
    found: dict[bytes, None] = {}
    for piece in _pieces(path):
        if not piece.isascii():
            cells = re.split(rb'[\0\r\n\t,;"]', piece.translate(None, b"0123456789."))
            found.update((cell.strip() + b"\n", None) for cell in cells if not cell.isascii())
        if len(found) > 2000 or sum(map(len, found)) > _PIECE_BYTES:
            break
    return list(found)


def _rewrite(path: Path, encoding: str, reading: OpenFile) -> Path:
    target = reading.scratch / "text"
    decoder = codecs.getincrementaldecoder(encoding)()
    held = b""  # a CR whose LF may start the next piece
    ends_in_returns = False
    with target.open("wb") as file:
        for number, piece in enumerate(_pieces(path)):
            try:
                text = decoder.decode(piece, final=not piece)
            except UnicodeError as error:
                file.flush()
                raise _undecodable(error, encoding, target) from error
            data = held + (text if number else text.lstrip("\ufeff")).encode()
            held = b"\r" if piece and data.endswith(b"\r") else b""
            data = data.removesuffix(held)
            ends_in_returns |= not number and bool(_FIRST_LINE_ENDS_IN_CR.match(data))
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            # Where lines end otherwise, a lone CR is a break within a cell.
            file.write(data.replace(b"\r", b"\n") if ends_in_returns else data)
    return target


def _undecodable(error: UnicodeError, encoding: str, written: Path) -> TableError:
    remedy = "Save the file as UTF-8, or set encoding to the one it has."
    if not isinstance(error, UnicodeDecodeError):
        return TableError(
            "unreadable_file", f"The file is not {encoding} text. {remedy}", fields=["encoding"]
        )
    before = error.object[: error.start].decode(error.encoding, errors="replace")
    line = 1 + sum(piece.count(b"\n") for piece in _pieces(written)) + len(re.findall(r"\r\n?|\n", before))
    value = "0x" + error.object[error.start : error.end].hex()
    message = f"{value} is not {encoding.removesuffix('-sig')} text"
    return error_at(Fault(line, None, value, message), remedy, "encoding", code="unreadable_file")
