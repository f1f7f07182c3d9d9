"""What Fewlabels leaves to chance is the same in every run of a test, in every process that the test starts.

Python runs a module of this name as it starts, and `fixing.py` puts this folder on its path. The processes
count their calls in shared files, so a server that several tests use begins anew with each. Within a test,
draws that name no seed get 1, 2, 3 and so on. Ids and tokens differ from test to test.
"""

import base64
import hashlib
import os
import secrets
import sys
from pathlib import Path

VARIABLE = "TEST_LUCK_FOLDER"


def _count(path):
    """Appending is atomic, so no two threads or processes get the same number."""
    with path.open("ab", buffering=0) as tally:
        tally.write(b".")
        return tally.tell()


def _replace(name, fixed):
    real = getattr(secrets, name)

    def replacement(*size):
        is_ours = sys._getframe(1).f_globals.get("__name__", "").startswith("fewlabels.")
        folder = os.environ.get(VARIABLE)
        test = is_ours and folder and Path(folder, "test").read_text()
        return fixed(test, _count(Path(folder, f"{test}.{name}")), *size) if test else real(*size)

    setattr(secrets, name, replacement)


def _bytes(test, number, size=32):
    return hashlib.shake_128(f"{test} {number} {size}".encode()).digest(size)


_replace("randbits", lambda _test, number, _bits: number)
_replace("token_hex", lambda *call: _bytes(*call).hex())
_replace("token_urlsafe", lambda *call: base64.urlsafe_b64encode(_bytes(*call)).rstrip(b"=").decode())
