"""The compound file ([MS-CFB]) that holds an xls workbook, a Word document or an encrypted xlsx."""

import struct
from collections.abc import Iterator, Sequence

_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def stream(data: bytes, names: Sequence[str]) -> bytes:
    """The first of these streams that the file has, or nothing."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, more, more_count = struct.unpack_from("<7I", data, 48)

    def sector(number: int) -> bytes:
        return data[(number + 1) * size : (number + 2) * size]

    table_sectors = _numbers(data[76:512])
    for _ in range(min(more_count, len(data) // size)):
        *numbers, more = _numbers(sector(more))
        table_sectors += numbers
    table = _numbers(b"".join(map(sector, table_sectors[: len(data) // size])))

    def read(start: int) -> bytes:
        return b"".join(map(sector, _chain(table, start)))

    entries = list(struct.iter_unpack("<64sH50xII4x", read(directory)))
    for name, length, start, stream_size in entries:
        if name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower() not in names:
            continue
        if stream_size >= _SMALL_STREAM:
            return read(start)[:stream_size]
        small, places = read(entries[0][2]), _chain(_numbers(read(small_table)), start)
        return b"".join(small[at * _SMALL_SECTOR : (at + 1) * _SMALL_SECTOR] for at in places)[:stream_size]
    return b""


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(table: list[int], at: int) -> Iterator[int]:
    for _ in table:  # no further, or a damaged file could loop
        if at >= min(len(table), _LAST_SECTOR):
            return
        yield at
        at = table[at]
