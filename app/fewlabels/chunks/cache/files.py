"""The format of a cache file: an uncompressed Arrow stream, then eight bytes of checksum."""

import json
import os
import uuid
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]
SMALL_BYTES = 2**20


def write_table(path: Path, table: pa.Table) -> tuple[int, int]:
    """Other processes see the whole file or none. Gives its inode and size."""
    partial = path.with_name(f"partial-{uuid.uuid4().hex}{path.suffix}")
    try:
        with pa.OSFile(str(partial), "wb") as sink, pa.ipc.new_stream(sink, table.schema) as stream:
            stream.write_table(table)
        checksum = _checksum(_map(partial))
        with partial.open("ab") as file:
            file.write(checksum)
            file.flush()
            status = os.fstat(file.fileno())
            # Left to the system, a whole pool is flushed at once, and commits queue behind it.
            if status.st_size > SMALL_BYTES:
                os.fsync(file.fileno())
        partial.replace(path)
        return status.st_ino, status.st_size
    finally:
        partial.unlink(missing_ok=True)


def map_table(path: Path, *, checked: bool = False) -> pa.Table | None:
    """None if the file is absent or damaged. One that has been `checked` is not read through again."""
    try:
        mapped = _map(path)
    except OSError:
        return None
    if mapped.size < 16 or mapped.size % 8:
        return None
    body = mapped.slice(0, mapped.size - 8)
    if not checked and _checksum(body) != mapped.slice(body.size).to_pybytes():
        return None
    return pa.ipc.open_stream(body).read_all()


def arrays_to_table(arrays: Arrays) -> pa.Table:
    columns = {
        name: pa.LargeListArray.from_arrays([0, array.size], array.ravel()) for name, array in arrays.items()
    }
    shapes = json.dumps({name: array.shape for name, array in arrays.items()})
    return pa.table(columns, metadata={"shapes": shapes})


def table_to_arrays(table: pa.Table) -> Arrays:
    """Read-only views, not copies."""
    shapes = json.loads(table.schema.metadata[b"shapes"])
    return {name: table[name].chunk(0).values.to_numpy().reshape(shape) for name, shape in shapes.items()}


def _map(path: Path) -> pa.Buffer:
    # Unlike the standard library's mmap, Arrow's mapping outlives its file descriptor.
    with pa.memory_map(str(path)) as file:
        return file.read_buffer()


def _checksum(body: pa.Buffer) -> bytes:
    total = int(np.frombuffer(body, dtype=np.uint64).sum()) + body.size
    return (total % 2**64).to_bytes(8, "little")
