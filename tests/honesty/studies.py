"""Studies with nothing set, lived over HTTP on a table whose every response is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.lab import answer, ids_of


@dataclass(frozen=True)
class Interval:
    """One answer against the truth. Without an interval, it must have given a reason."""

    held: bool
    width: float = np.nan
    rows: int = 0

    @classmethod
    def of(cls, item, truth, rows=0):
        if item["ci_low"] is None:
            assert item["reason"]
            return cls(True)
        assert item["ci_low"] < item["ci_high"]
        return cls(item["ci_low"] <= truth <= item["ci_high"], item["ci_high"] - item["ci_low"], rows)


class Table:
    """Uploaded without its response. Its ids are its index."""

    def __init__(self, lab, frame, response, **options):
        self.lab, self.frame = (
            lab,
            frame.set_axis(pd.Index([f"r{at}" for at in range(len(frame))], name="id")),
        )
        self.truth = self.frame[response]
        self.dataset = lab.upload(self.frame.drop(columns=response), **options)

    def study(self, seed, family="linear", truth=None, **fields):
        truth = self.truth if truth is None else pd.Series(truth, self.frame.index)
        return Study(self.lab.study(self.dataset, family, truth, **fields), seed)


class Study:
    def __init__(self, study, seed):
        self.http, self.seed, self.truth = study, seed, study.truth
        self.get, self.fit = study.get, study.fit

    def draw(self, size, **fields):
        return answer(self.http.post("/batches", size=size, seed=self.seed, **fields), 201)

    def measure(self, row_ids):
        values = self.truth[row_ids].tolist()
        lines = ({"row_id": one, "value": value} for one, value in zip(row_ids, values, strict=True))
        answer(self.http.send(*lines), 200)

    def batches(self, *sizes, **fields):
        for size in sizes:
            self.measure(ids_of(self.draw(size, **fields)))
        return self

    def until_told_to_stop(self):
        while (step := self.get("/status")["next_step"])["action"] != "stop":
            self.batches(step["size"], kind=step["action"].removeprefix("draw_"))
        return self

    def mean(self, truth=None, **query):
        [item] = self.get("/mean", **query)["items"]
        return [Interval.of(item, self.truth.mean() if truth is None else truth, item["rows_measured"])]

    def coefficients(self, truth, **query):
        """Those of the terms in `truth`."""
        fit = self.fit(**query)
        found = {one["term"]: one for one in fit["coefficients"] if one["estimate"] is not None}
        return [
            Interval.of(found[term], truth[term], fit["rows_measured"]) for term in truth if term in found
        ]
