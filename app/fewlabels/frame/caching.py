"""Small results of a pass, in the form that the cache keeps."""

import hashlib
import json
from typing import Any

import numpy as np

from fewlabels.chunks.cache.files import Arrays


def digest(*parts: Any) -> str:
    """Of arrays, and of anything that JSON can hold."""
    found = hashlib.sha256()
    for part in parts:
        found.update(
            part.tobytes() if isinstance(part, np.ndarray) else json.dumps(part, sort_keys=True).encode()
        )
    return found.hexdigest()[:24]


def json_arrays(value: Any) -> Arrays:
    return {"json": np.frombuffer(json.dumps(value).encode(), dtype=np.uint8)}


def json_of(arrays: Arrays) -> Any:
    return json.loads(arrays["json"].tobytes())
