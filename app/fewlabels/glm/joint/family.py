"""What a family with several predictors answers besides the usual."""

from abc import abstractmethod

from fewlabels.glm.family import Family
from fewlabels.stats.arrays import Floats


class JointFamily(Family):
    """η and e are (n, d), and v is (n, d, d). The link is canonical."""

    @abstractmethod
    def information_pull(self, eta: Floats, spread: Floats) -> Floats:
        """(n, d): the derivative of tr(V · spread) by η, for a fixed `spread` of shape (n, d, d)."""

    @abstractmethod
    def margins(self, y: Floats) -> tuple[Floats, Floats]:
        """(n, m, d) contrasts of η, and (n, m) edges: 1 where ℓ ever rises with one, else 0."""

    @abstractmethod
    def pearson(self, y: Floats, eta: Floats) -> Floats:
        """(n,): √(e′V⁻¹e / d)."""

    def information_slope(self, eta: Floats) -> Floats:
        raise TypeError("With several predictors, use information_pull.")
