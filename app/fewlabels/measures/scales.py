"""The scale on which a response is fitted, and the way back to the lab's own."""

import math
from dataclasses import dataclass

import numpy as np

from fewlabels.measures.readings import Censored, Reading, written
from fewlabels.stats.arrays import Floats

# Keeps the far end of a very wide interval finite.
LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Scale:
    """The response as it is."""

    # log(the ratio that an effect of 1 stands for); None where the scale makes no ratios.
    log_base: float | None = None

    def forward(self, values: Floats) -> Floats:
        return values

    def back(self, scaled: Floats) -> Floats:
        return scaled

    def back_slope(self, scaled: Floats) -> Floats:
        return np.ones_like(scaled)

    def fault(self, reading: Reading) -> str | None:
        return None


@dataclass(frozen=True)
class Logarithm(Scale):
    log_base: float

    def forward(self, values: Floats) -> Floats:
        # The lower end of a censored reading may be 0 or less, which bounds nothing.
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0)) / self.log_base

    def back(self, scaled: Floats) -> Floats:
        return np.exp(np.minimum(scaled * self.log_base, LARGEST_EXPONENT))

    def back_slope(self, scaled: Floats) -> Floats:
        return self.back(scaled) * self.log_base

    def fault(self, reading: Reading) -> str | None:
        highest = reading.below if isinstance(reading, Censored) else float(reading)
        return None if highest is None or highest > 0 else f"{written(reading)} has no logarithm"


SCALES: dict[str | None, Scale] = {None: Scale(), "log": Logarithm(1.0), "log10": Logarithm(math.log(10))}
