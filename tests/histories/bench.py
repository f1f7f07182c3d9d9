"""What can happen to a study. Each public method is one operation, carried out over HTTP."""

import numpy as np

from tests.histories.pool import COLUMNS, COVARIATES, FIRST_ROWS, MODELS
from tests.lab import answer, ids_of

BATCH_ROWS = 100


class Bench:
    """No operation looks at a response, unless its name says so."""

    def __init__(self, lab, pool, dataset, family, seed, **fields):
        fields = {"estimator": "weighted"} | fields
        self.lab, self.pool, self.dataset, self.family = lab, pool, dataset, family
        self.random = np.random.default_rng(seed)
        self.study = lab.study(dataset, family, pool[family], covariates=COVARIATES, **fields)
        self.rows, self.model = pool[:FIRST_ROWS], "first"
        self.measured, self.excluded = set(), set()
        # Rows that cannot be measured, which the study learns of only by drawing them.
        self.unmeasurable = set()
        # Drawn and left waiting, oldest first.
        self.open_batches = []

    @property
    def usable_rows(self):
        return self.rows.dropna(subset=[name for name in MODELS[self.model] if isinstance(name, str)])

    @property
    def rows_in_pool(self):
        return self.usable_rows.drop(list(self.excluded | self.unmeasurable), errors="ignore")

    def draw(self, method="sample", size=BATCH_ROWS, **fields):
        """The method may also be `pilot` or `stratified`."""
        way = {
            "pilot": {"kind": "pilot"},
            "stratified": {"kind": "pilot", "stratify_by": "shelf"},
        }.get(method, {"kind": "optimal", "method": method})
        self.open_batches.append(
            self.study.draw(size=size, seed=int(self.random.integers(2**31)), **way, **fields)
        )

    def measure(self, share=1.0, which=-1):
        """The first so much of an open batch, in the order given."""
        waiting = self._waiting(self.open_batches[which])
        self._record(waiting[: round(share * len(waiting))])
        if share == 1:
            self.open_batches.pop(which)

    def cancel(self, which=0):
        answer(
            self.lab.http.post(f"/v1/batches/{self.open_batches.pop(which)['id']}/cancellation", json={}), 200
        )

    def batch(self, method="sample", size=BATCH_ROWS, **fields):
        self.draw(method, size, **fields)
        self.measure()

    def filtered(self, method="sample", side="low"):
        self.batch(method, where={"x": {"max": 0.5}} if side == "low" else {"shelf": ["top", "middle"]})

    def strata(self, top=50, middle=30, low=20):
        self.batch("stratified", top + middle + low, strata={"top": top, "middle": middle, "low": low})

    def abandon(self, method="sample", share=0.5, size=2 * BATCH_ROWS):
        self.draw(method, size)
        self.measure(share)
        self.cancel(-1)

    def spoil(self):
        """A tenth of the rows. It must come first."""
        self.unmeasurable = set(self.pool.index[::10])

    def fail(self, method="sample"):
        """A batch of which a fifth comes to nothing."""
        self.draw(method)
        waiting = self._waiting(self.open_batches.pop())
        lost = [one for one in waiting[: len(waiting) // 5] if one not in self.unmeasurable]
        answer(self.study.send(*({"row_id": one, "status": "failed"} for one in lost)), 200)
        self._record([one for one in waiting if one not in lost])

    def exclude(self, which="x > 1"):
        self._exclude(self.usable_rows.query(which).index)

    def exclude_measured(self, count=40):
        self._exclude(self._some(self.measured - self.excluded, count))

    def restore(self):
        if self.excluded:
            answer(self.study.post("/restorations", row_ids=sorted(self.excluded)), 200)
        self.excluded = set()

    def append(self):
        later = self.pool[len(self.rows) :]
        if len(later):
            answer(
                self.lab.http.post(
                    f"/v1/datasets/{self.dataset['id']}/rows", content=later[COLUMNS].to_csv()
                ),
                200,
            )
        self.rows = self.pool

    def retract(self, count=8):
        for row_id in self._some(self.measured, count):
            answer(self.study.post("/retractions", row_id=row_id, reason="Wrong vial"), 200)
            self.measured.remove(row_id)

    def pick_by_high_response(self, count=60):
        """Old results: the ones that somebody thought worth keeping."""
        drawn = {one for batch in self.study.get("/batches")["items"] for one in self._ids(batch)}
        free = self.rows_in_pool.drop(list(self.measured | drawn), errors="ignore")
        self._record(self._some(free.nlargest(4 * count, self.family).index, count))

    def remodel(self, model):
        answer(self.lab.http.patch(self.study.path, json={"covariates": MODELS[model]}), 200)
        self.model = model

    def lift_budget(self):
        answer(self.lab.http.patch(self.study.path, json={"cost_budget": None}), 200)

    def _ids(self, batch):
        return ids_of(self.lab.get(f"/v1/batches/{batch['id']}"))

    def _waiting(self, batch):
        settled = self.measured | self.excluded
        return [row_id for row_id in ids_of(batch) if row_id not in settled]

    def _some(self, row_ids, count):
        return self.random.permutation(sorted(row_ids))[:count].tolist()

    def _record(self, row_ids):
        if row_ids:
            answer(
                self.study.send(*(self._line(one, self.family, self.unmeasurable) for one in row_ids)), 200
            )
        self.measured.update(set(row_ids) - self.unmeasurable)

    def _line(self, row_id, column, unmeasurable):
        if row_id in unmeasurable:
            return {"row_id": row_id, "status": "unmeasurable"}
        return {"row_id": row_id, "value": float(self.pool.at[row_id, column])}

    def _exclude(self, row_ids):
        answer(self.study.post("/exclusions", row_ids=list(row_ids), reason="Out of stock"), 200)
        self.excluded.update(row_ids)
