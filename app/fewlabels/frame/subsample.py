"""A fixed random subsample that stands for a large frame."""

from functools import partial

import numpy as np

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.chunks.source import Source
from fewlabels.frame.frame import Frame
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.stats.sampling import hashed_uniforms

SEED = 1


def frame_sample(frame: Frame, source: Source, size: int) -> tuple[Integers, Floats]:
    """About so many rows, or all of a frame not twice as large, and how many each stands for."""
    chance = size / frame.size if frame.size > 2 * size else 1.0
    positions = source.derived(
        f"{frame.key}-{frame.dataset_rows}-sample{size}",
        lambda: {"positions": np.concatenate(list(source.scan(partial(_of_chunk, frame, chance))))},
    )["positions"]
    return positions, np.full(len(positions), frame.size / len(positions))


def _of_chunk(frame: Frame, chance: float, chunk: OpenChunk) -> Integers:
    positions = chunk.start + np.flatnonzero(frame.in_chunk(chunk))
    return positions[hashed_uniforms(SEED, positions) < chance]
