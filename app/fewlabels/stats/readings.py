"""One reading: a number, a class's label, or only limits within which the number lies."""

from typing import NamedTuple


class Censored(NamedTuple):
    """The number is over `above` and under `below`. At least one of them is given."""

    above: float | None = None
    below: float | None = None

    def __str__(self) -> str:
        """As a file would hold it."""
        if self.below is None:
            return f">{self.above:.15g}"
        return f"<{self.below:.15g}" if self.above is None else f">{self.above:.15g} <{self.below:.15g}"


Reading = float | str | Censored


def written(reading: Reading) -> str:
    return str(reading) if isinstance(reading, str | Censored) else f"{reading:.15g}"
