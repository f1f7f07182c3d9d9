"""What a sheet shows, beyond what its cells hold. Rows and columns count from 0."""

from dataclasses import dataclass, field


@dataclass
class Looks:
    formats: dict[int, dict[int, str]] = field(default_factory=dict)  # those that may change a meaning
    # An error such as #DIV/0!, or None for a formula that was never calculated.
    faults: dict[int, dict[int, str | None]] = field(default_factory=dict)
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right

    def add_format(self, row: int, column: int, code: str) -> None:
        self.formats.setdefault(row, {})[column] = code

    def add_fault(self, row: int, column: int, error: str | None) -> None:
        self.faults.setdefault(row, {})[column] = error
