"""Synthetic studies in memory, and the sampling formulas written out plainly in float64."""

from dataclasses import dataclass, replace
from functools import partial
from uuid import uuid4

import numpy as np
import pyarrow as pa
from scipy.special import expit

from fewlabels.chunks.chunk import Chunk
from fewlabels.chunks.parquet.registering import parquet_loader, scan_parquet
from fewlabels.chunks.source import Source
from fewlabels.chunks.workspace import Workspace
from fewlabels.frame.frame import Frame
from fewlabels.pool.building import build_pool
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.model import Model, Plain
from fewlabels.pool.pool import Pool
from fewlabels.sampling.draw import draw
from fewlabels.sampling.request import DrawRequest
from fewlabels.tables import ROW_ID, Column

WORKSPACE = Workspace(None, 2**28, None)
NONE = np.empty(0, dtype=np.int64)
VARIANCE = {"linear": np.ones_like, "logistic": lambda eta: expit(eta) * expit(-eta), "poisson": np.exp}


def columns_of(table):
    types = {pa.float64(): "number", pa.bool_(): "boolean", pa.string(): "category"}
    names = [name for name in table.column_names if name != ROW_ID]
    return [Column(name, types[table[name].type], table[name].null_count) for name in names]


def number_table(x, **others):
    return pa.table({f"x{j}": np.ascontiguousarray(x[:, j]) for j in range(x.shape[1])} | others)


def chunked_source(table, sizes, workspace=WORKSPACE, name=None, numbered=False):
    name, starts = name or uuid4().hex, np.cumsum([0, *sizes]).tolist()
    chunks = [
        Chunk(f"{name}/{number}", number, start, size, partial(table.slice, start, size))
        for number, (start, size) in enumerate(zip(starts, sizes, strict=False))
    ]
    return Source(workspace, chunks, numbered)


def respond(family, eta, random):
    if family == "linear":
        return eta + random.normal(size=len(eta))
    return (random.binomial(1, expit(eta)) if family == "logistic" else random.poisson(np.exp(eta))) * 1.0


@dataclass(frozen=True)
class Study:
    pool: Pool
    source: Source
    responses: np.ndarray | None = None
    measured: np.ndarray = None
    pending: np.ndarray = None
    barred: np.ndarray = None
    batches: tuple = ()

    @property
    def history(self):
        measured, pending, barred = (
            NONE if rows is None else np.asarray(rows) for rows in (self.measured, self.pending, self.barred)
        )
        responses = self.responses[measured] if len(measured) else np.empty(0)
        take = self.source.take
        return History(take(measured), measured, responses, take(pending), pending, barred, self.batches)

    @property
    def encoded(self):
        return self.pool.encode(self.source.take(np.arange(self.source.rows)))

    def draw(self, kind="optimal", **request):
        return draw(self.pool, self.source, self.history, DrawRequest(kind, **request))

    def draws(self, seeds, kind="optimal", **request):
        history = self.history
        return [draw(self.pool, self.source, history, DrawRequest(kind, seed=s, **request)) for s in seeds]

    def after(self, kind, method="sample", **request):
        """The study once such a batch has been drawn and measured."""
        drawn = self.draw(kind, method=method, **request)
        batch = PastBatch("b", kind, method, drawn.rule, drawn.positions, drawn.draws, drawn.probabilities)
        measured = np.union1d(self.history.measured_positions, drawn.positions)
        return replace(self, measured=measured, batches=(*self.batches, batch))


def make_study(table, family="linear", responses=None, covariates=None, source=None, **options):
    extras = (options.get("cost"), options.get("exposure"))
    if covariates is None:
        covariates = [Plain(column.name) for column in columns_of(table) if column.name not in extras]
    source = source or Source.in_memory(table, WORKSPACE)
    frame = Frame(cost=options.pop("cost", None), helpers=options.pop("helpers", None))
    model = Model(family, covariates, **options)
    return Study(
        build_pool(source, columns_of(table), model, frame, max_terms=500, max_levels=100), source, responses
    )


def synthetic_study(family, rows, terms, pilot=0, costs=False, **options):
    random = np.random.default_rng(rows + terms)
    z = random.normal(size=(rows, terms)) + random.normal(size=(rows, 1))
    x = z * np.geomspace(0.1, 30, terms) + 2
    others = {"price": random.uniform(1, 9, rows)} if costs else {}
    responses = respond(family, z.sum(axis=1) / terms - 0.3, random)
    study = make_study(
        number_table(x, **others), family, responses, cost="price" if costs else None, **options
    )
    return study.after("pilot", size=pilot) if pilot else study


def standardised(x):
    return np.column_stack([x[:, 0], (x[:, 1:] - x[:, 1:].mean(axis=0)) / x[:, 1:].std(axis=0)])


def plain_scores(x, variances, phi_rows, target="A"):
    """√v ‖L Φ⁻¹ x‖, with Φ from `phi_rows`."""
    phi = (x[phi_rows].T * variances[phi_rows]) @ x[phi_rows]
    matrix = {"A": np.eye(len(phi)), "L": phi}[target] if isinstance(target, str) else target
    return np.sqrt(variances) * np.linalg.norm(matrix @ np.linalg.solve(phi, x.T), axis=0)


def registered_study(url, workspace):
    """A linear study on every column of some Parquet files."""
    columns, id_column, found = scan_parquet(url, None)
    name = uuid4().hex
    chunks = [
        Chunk(f"{name}/{n}", n, at["start"], at["rows"], parquet_loader(at)) for n, at in enumerate(found)
    ]
    source = Source(workspace, chunks, numbered=id_column is None)
    model = Model("linear", [Plain(column.name) for column in columns])
    return Study(build_pool(source, columns, model, max_terms=500, max_levels=100), source)
