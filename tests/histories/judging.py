"""Live one kind of history many times, and hold its weighted or assisted fits against the whole pool's."""

import io
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.histories.pool import COLUMNS, FIRST_ROWS, whole_fit
from tests.histories.second_response import SECOND, TwoResponseBench

# The warnings by which a fit says that its intervals may not hold.
EXCUSES = {"unreached_rows", "appended_rows", "no_random_rows"}
# Coverage is not judged where every fit says why it may fail, so such a kind stops early.
ENOUGH_EXCUSES = 25
PARTS = {
    "all": "x == x",
    "high x": "x > 1",
    "low x": "x < -1",
    "site b": "site == 'b'",
    "top": "shelf == 'top'",
}


@dataclass(frozen=True)
class Verdict:
    # One row per repetition: whether each term's interval held, and each part's weight over its size.
    held: list[np.ndarray]
    shares: np.ndarray
    excuses: list[set[str]]
    # Whether each mean's interval held: that of the pool, and of each site.
    means_held: list[bool]

    @property
    def excused(self):
        return float(np.mean([bool(codes) for codes in self.excuses]))

    @property
    def coverage(self):
        return float(np.concatenate(self.held).mean())

    @property
    def worst_part(self):
        """The largest gap between a part's weight and its size: as a share, and in Monte Carlo errors."""
        gaps = self.shares.mean(axis=0) - 1
        # A pilot's weights sum to the pool's size exactly, so the error has a floor.
        errors = np.maximum(self.shares.std(axis=0, ddof=1) / np.sqrt(len(self.shares)), 1e-3)
        worst = np.argmax(np.abs(gaps) / errors)
        return float(gaps[worst]), float(abs(gaps[worst]) / errors[worst])


def judge(lab, pool, kind, repetitions, estimator="weighted"):
    held, shares, excuses, means_held, dataset = [], [], [], [], None
    for seed in range(repetitions):
        if dataset is None or "append" in kind.steps:
            dataset = lab.upload(pool[COLUMNS][:FIRST_ROWS])
        bench = TwoResponseBench(lab, pool, dataset, kind.family, seed, **kind.fields)
        for name, *arguments in map(str.split, kind.steps):
            getattr(bench, name)(*map(_argument, arguments))
        rows, response, family, column = bench.rows_in_pool, "value", bench.family, bench.family
        if kind.of_second:
            rows, response, family, column = bench.rows_for_second, SECOND, "linear", SECOND
        fit = bench.study.fit(estimator=estimator, scope="pool", response=response)
        figures = pd.DataFrame(fit["coefficients"])
        truth = whole_fit(rows, family, column, figures["term"])
        held.append(((figures["ci_low"] <= truth) & (truth <= figures["ci_high"])).to_numpy())
        shares.append(_shares(bench, rows, response))
        means_held += _means_held(bench, rows, column, estimator=estimator, response=response)
        excuses.append({one["code"] for one in fit["warnings"]} & EXCUSES)
        if len(excuses) == ENOUGH_EXCUSES and all(excuses):
            break
    return Verdict(held, np.array(shares), excuses, means_held)


def _means_held(bench, rows, column, **query):
    truth = {None: rows[column].mean(), **rows.groupby("site")[column].mean()}
    means = [
        *bench.study.get("/mean", **query)["items"],
        *bench.study.get("/mean", by="site", **query)["items"],
    ]
    return [
        one["ci_low"] <= truth[one["group"]] <= one["ci_high"] for one in means if one["estimate"] is not None
    ]


def _shares(bench, rows, response):
    export = bench.lab.http.get(f"{bench.study.path}/export", params={"response": response}).content
    weights = pd.read_csv(io.BytesIO(export), index_col="row_id")["weight"].reindex(rows.index).fillna(0)
    parts = [rows.eval(condition) for condition in PARTS.values()]
    return [weights[part].sum() / part.sum() if part.any() else 1.0 for part in parts]


def _argument(word):
    return int(word) if word.isdigit() else float(word) if re.fullmatch(r"\d*\.\d+", word) else word
