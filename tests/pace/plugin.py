"""A pytest plugin: what makes the whole run quicker, and changes no test."""

import gc
import multiprocessing.util
import os
import shutil
import tempfile
from pathlib import Path

import psutil

MEMORY = Path("/dev/shm")
ROOM_NEEDED = 4 * 2**30
# The folders with long files go first, so that no worker is left with one at the end.
LONGEST = ["web", "operations", "api", "histories", "cli", "client", "chunks", "release", "service"]


def pytest_configure(config):
    # The workers keep the cores busy, and further threads would only spin.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    if "TMPDIR" not in os.environ and _has_room_in_memory():
        # Made before the move, since it is removed only as Python exits.
        multiprocessing.util.get_temp_dir()
        # No fsync waits for a disk. A killed server loses the same either way: only a power cut would differ.
        folder = tempfile.mkdtemp(prefix="tests", dir=MEMORY)
        # Postgres may run as another user.
        Path(folder).chmod(0o711)
        os.environ["TMPDIR"] = tempfile.tempdir = folder
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


def pytest_collection_modifyitems(config, items):
    def place(item):
        folder = item.path.relative_to(config.rootpath / "tests").parts[0]
        return LONGEST.index(folder) if folder in LONGEST else len(LONGEST)

    items.sort(key=place)


def pytest_collection_finish():
    # As in a server: or each full collection walks every imported object.
    gc.freeze()
    gc.set_threshold(20_000)


def _has_room_in_memory():
    return (
        os.access(MEMORY, os.W_OK)
        and not os.statvfs(MEMORY).f_flag & os.ST_NOEXEC
        and shutil.disk_usage(MEMORY).free > ROOM_NEEDED
        and psutil.virtual_memory().available > 2 * ROOM_NEEDED
    )
