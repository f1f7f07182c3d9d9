"""Ridge regression of residuals on features, for the smooth trends that trees follow only in steps."""

from dataclasses import dataclass

import numpy as np

from fewlabels.glm.scores import Singles
from fewlabels.stats.arrays import Floats

# As multiples of the number of rows. Features have a spread of about 1.
PENALTIES = (1e-4, 1e-3, 1e-2, 1e-1, 1.0, 10.0)


@dataclass(frozen=True)
class Ridge:
    # (features, outputs) and (terms, outputs).
    of_features: Floats
    of_terms: Floats
    # No prediction is beyond the residuals that were seen, however far out its row lies.
    reach: Floats
    # (n, outputs): for each of the rows that it was fitted to, the prediction without that row.
    left_out: Floats

    def predict(self, features: Singles, terms: Floats) -> Floats:
        return np.clip(features @ self.of_features + terms @ self.of_terms, -self.reach, self.reach)


def fit_ridge(features: Singles, terms: Floats, targets: Floats) -> Ridge:
    """The model's own terms are in it without a penalty, which is chosen by leaving one row out."""
    values, vectors = np.linalg.eigh(terms.T @ terms)
    kept = values > 1e-10 * values[-1]
    to_columns = vectors[:, kept] / np.sqrt(values[kept])
    columns = terms @ to_columns
    explained = columns.T @ features
    rest, of_columns = features - columns @ explained, columns.T @ targets
    if rest.shape[1] <= len(rest):
        values, vectors = np.linalg.eigh(rest.T @ rest)
    else:
        _, widths, rows = np.linalg.svd(rest, full_matrices=False)
        values, vectors = widths**2, rows.T
    turned, unexplained = rest @ vectors, targets - columns @ of_columns
    pulls, free = turned.T @ unexplained, 1 - np.square(columns).sum(axis=1)

    def trial(penalty: float) -> tuple[Floats, Floats]:
        inverse = 1 / (values + penalty * len(targets))
        slopes, share = inverse[:, None] * pulls, np.maximum(free - turned**2 @ inverse, 1e-3)
        return slopes, (unexplained - turned @ slopes) / share[:, None]

    slopes, misses = min(map(trial, PENALTIES), key=lambda found: np.square(found[1]).sum())
    of_features, reach = vectors @ slopes, np.abs(targets).max(axis=0)
    of_terms = to_columns @ (of_columns - explained @ of_features)
    return Ridge(of_features, of_terms, reach, np.clip(targets - misses, -reach, reach))
