"""A batch's rule: plain JSON that gives any row's chance of having been in the batch.

A rule carries its own encoding, so it stays right when appended rows add terms to the study.
"""

import base64
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from fewlabels.frame.faults import read_numbers
from fewlabels.frame.filters import matches
from fewlabels.glm.families import family_of
from fewlabels.glm.family import Family
from fewlabels.glm.scores import linear_predictor, variances, weighted_norms
from fewlabels.learning.noise import Following
from fewlabels.pool.encoding import Encoding
from fewlabels.pool.model import Model
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Flags, Floats, Integers

FORMAT_VERSION = 1

Rule = dict[str, Any]


@dataclass(frozen=True)
class Scoring:
    """s = √v · ‖matrix · (x − centre)‖ in float64, in a batch sized by money over √cost."""

    encoding: Encoding
    # With the estimates that v depends on.
    family: Family
    coefficients: Floats
    highest_eta: float
    centre: Floats
    matrix: Floats
    # The column by whose root a score is divided.
    cost: str | None

    def scores(self, table: pa.Table) -> Floats:
        encoded = self.encoding.encode(table)
        family = self.family.for_rows(encoded.trials)
        eta = linear_predictor(family, encoded.x, self.coefficients, encoded.offset)
        squares = weighted_norms(
            encoded.x - self.centre, variances(family, eta, self.highest_eta), self.matrix
        )
        if self.cost:
            costs = read_numbers(table[self.cost])
            squares /= np.where(costs > 0, costs, np.inf)
        return np.sqrt(squares) * encoded.eligible

    def to_json(self) -> dict[str, Any]:
        return {
            "encoding": self.encoding.to_json()
            | {"model": self.encoding.model.to_json() | {"cost": self.cost}},
            "estimates": self.family.estimates(),
            "coefficients": self.coefficients.tolist(),
            "highest_eta": self.highest_eta,
            "centre": self.centre.tolist(),
            # Up to p² numbers, read at every weighted fit: little-endian float64, row by row.
            "matrix": base64.b64encode(self.matrix.astype("<f8").tobytes()).decode(),
            "per_cost": bool(self.cost),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        encoding, coefficients = Encoding.from_json(stored["encoding"]), stored["coefficients"]
        return cls(
            encoding,
            family_of(encoding.model).with_estimates(stored.get("estimates", {})),
            np.array(coefficients, dtype=np.float64),
            stored["highest_eta"],
            np.array(stored["centre"], dtype=np.float64),
            np.frombuffer(base64.b64decode(stored["matrix"]), dtype="<f8").reshape(-1, len(coefficients)),
            stored["encoding"]["model"]["cost"] if stored["per_cost"] else None,
        )


@dataclass(frozen=True)
class JointScoring(Scoring):
    """For several responses: the root of the sum of their squared scores."""

    others: tuple[Scoring, ...] = ()

    def scores(self, table: pa.Table) -> Floats:
        return np.sqrt(super().scores(table) ** 2 + sum(other.scores(table) ** 2 for other in self.others))

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"others": [other.to_json() for other in self.others]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        others = tuple(map(Scoring.from_json, stored.get("others", ())))
        return cls(**vars(Scoring.from_json(stored)), others=others)


def make_rule(scheme: str, pool: Pool, highest_cost: float, **parameters: Any) -> Rule:
    rule = {"version": FORMAT_VERSION, "scheme": scheme, "dataset_rows": pool.dataset_rows, **parameters}
    # Without this, it reached only the rows that its model could use.
    rule["of_frame"] = scheme != "replacement"
    if highest_cost < np.inf:
        rule["highest_cost"] = {"column": pool.frame.cost, "value": highest_cost}
    return rule


def inclusion(rule: Rule, table: pa.Table, positions: ArrayLike) -> Floats:
    """q for eligible rows, as if each had been neither measured nor pending when the batch was drawn."""
    if rule["version"] != FORMAT_VERSION:
        raise ValueError(f"This batch's rule has format {rule['version']}; upgrade Fewlabels to read it.")
    present = admits(rule, table, positions)
    # Of a draw that is handed out bit by bit, in random order, so much has been.
    share = rule.get("share", 1.0)
    return (
        np.where(present, share * _chances(rule, table, np.asarray(positions)), 0.0)
        if present.any()
        else np.zeros(len(present))
    )


def admits(rule: Rule, table: pa.Table, positions: ArrayLike) -> Flags:
    """Whether each row was in the dataset, and within the batch's own terms."""
    present = np.asarray(positions) < rule["dataset_rows"]
    if limit := rule.get("highest_cost"):
        present &= table[limit["column"]].cast(pa.float64()).to_numpy() <= limit["value"]
    if where := rule.get("where"):
        present &= matches(where, table)
    return present


def admitted_by(rule: Rule) -> set[str]:
    """The columns that `admits` reads."""
    return {*rule.get("where", ()), *filter(None, [rule.get("highest_cost", {}).get("column")])}


def terms_of_admission(rule: Rule) -> dict[str, Any]:
    """What `admits` goes by, besides the dataset's size."""
    return {name: rule[name] for name in ("highest_cost", "where") if name in rule}


def columns_of(rule: Rule) -> list[str]:
    """Those that `inclusion` reads."""
    names = [*admitted_by(rule), rule.get("column")]
    for scoring in [rule["scoring"], *rule["scoring"].get("others", ())] if "scoring" in rule else ():
        model = scoring["encoding"]["model"]
        names += [*Model.from_json(model).used_columns, model["cost"]]
    if noise := rule.get("following", {}).get("noise"):
        names += [feature["column"] for feature in noise["features"]]
    return list(filter(None, names))


def _chances(rule: Rule, table: pa.Table, positions: Integers) -> Floats | float:
    match rule["scheme"]:
        case "uniform":
            return rule["chance"]
        case "stratified":
            # A level with no free rows at the time would have given any that it had.
            chances = dict(zip(rule["levels"], rule["chances"], strict=True))
            return np.array([chances.get(level, 1.0) for level in table[rule["column"]].to_pylist()])
        case "distinct":
            scores = (
                JointScoring.from_json(rule["scoring"]).scores(table)
                if "scoring" in rule
                else np.ones(len(positions))
            )
            if "following" in rule:
                scores = Following.from_json(rule["following"]).scores(scores, table, positions)
            return rule["kept"] * np.minimum(1, rule["slope"] * scores + rule["floor"])
        case "replacement":
            single = np.minimum(1, JointScoring.from_json(rule["scoring"]).scores(table) / rule["total"])
            with np.errstate(divide="ignore"):
                return -np.expm1(rule["draws"] * np.log1p(-single))
        case "design":
            return 0.0
    raise ValueError(f"Unknown sampling scheme {rule['scheme']!r}; upgrade Fewlabels to read it.")
