"""What a sheet shows, beyond what its cells hold. Rows and columns count from 0."""

from collections import defaultdict
from dataclasses import dataclass, field


@dataclass
class Looks:
    # Those that may change a meaning.
    formats: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    # An error such as #DIV/0!, or None for a formula that was never calculated.
    faults: dict[int, dict[int, str | None]] = field(default_factory=lambda: defaultdict(dict))
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
