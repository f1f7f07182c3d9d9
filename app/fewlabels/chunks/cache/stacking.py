"""An array that is made block by block, and may be too large for memory."""

import tempfile
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

MEMORY_BYTES = 32 * 2**20

Blocks = Callable[[], Iterator[NDArray[Any]]]


def stack(blocks: Blocks, folder: Path | None) -> NDArray[Any]:
    """A large one is mapped from a file that has no name. If the folder fails, the blocks are made again."""
    made, held, size = blocks(), [], 0
    for block in made:
        held.append(block)
        if folder and (size := size + block.nbytes) > MEMORY_BYTES:
            try:
                return _on_disk(chain(held, made), folder)
            except OSError:
                return stack(blocks, None)
    return held[0] if len(held) == 1 else np.concatenate(held)


def _on_disk(blocks: Iterator[NDArray[Any]], folder: Path) -> NDArray[Any]:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Written, and only then mapped: writing to a mapping on a full disk would kill the process.
    with tempfile.TemporaryFile(dir=folder) as file:
        rows = 0
        for block in blocks:
            file.write(block.tobytes())
            rows += len(block)
        file.flush()
        return np.asarray(np.memmap(file, block.dtype, "r", shape=(rows, *block.shape[1:])))
