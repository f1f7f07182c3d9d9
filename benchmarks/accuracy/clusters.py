"""How often clustered intervals hold, by the number of clusters that a term rests on.

python -m benchmarks.accuracy.clusters
"""

import numpy as np

from fewlabels.inference.clustering import FEW_CLUSTERS
from fewlabels.stats.fitting import fit_glm
from fewlabels.stats.uncertainty.clusters import clustered_root, effective_clusters
from fewlabels.stats.uncertainty.intervals import critical_value

STUDIES = 2500


def one_study(random: np.random.Generator) -> np.ndarray:
    """(4, 2): each term's effective clusters, and whether its interval holds 0, which is the truth."""
    count = random.choice([6, 10, 15, 25, 40, 60])
    groups = np.append(
        np.arange(count), random.choice(count, 5 * count, p=random.dirichlet(np.full(count, 4)))
    )

    def half_shared() -> np.ndarray:
        return random.normal(size=count)[groups] + random.normal(size=len(groups))

    treated = groups < max(2, count * random.choice([0.15, 0.5]))
    x = np.column_stack([np.ones(len(groups)), treated, half_shared(), random.normal(size=len(groups))])
    fit = fit_glm(x, half_shared(), "linear")
    errors = np.linalg.norm(clustered_root(fit, float(fit.residuals.var()), groups), axis=1)
    held = np.abs(fit.coefficients) < critical_value(0.95, count - 1) * errors
    return np.column_stack([effective_clusters(fit, groups), held])


if __name__ == "__main__":
    random = np.random.default_rng(0)
    effective, held = np.vstack([one_study(random) for _ in range(STUDIES)]).T
    for name, terms in (("not named", effective >= FEW_CLUSTERS), ("named", effective < FEW_CLUSTERS)):
        print(f"Terms {name} by few_clusters: {held[terms].mean():.1%} of {terms.sum():,} intervals hold")
