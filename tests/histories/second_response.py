"""A bench whose study comes to measure a second response."""

from tests.histories.bench import BATCH_ROWS, Bench
from tests.histories.pool import MODELS
from tests.lab import answer, ids_of

SECOND = "second"


class TwoResponseBench(Bench):
    """Once the second is added, every row that is worked on gets each response that it waits for."""

    def __init__(self, *arguments, **fields):
        super().__init__(*arguments, **fields)
        self.second_model, self.served = None, None
        self.second_measured, self.second_unmeasurable = set(), set()

    @property
    def rows_for_second(self):
        usable = self.rows.dropna(subset=[one for one in MODELS[self.second_model] if isinstance(one, str)])
        return usable.drop(list(self.excluded | self.second_unmeasurable), errors="ignore")

    def respond(self, model="first", serving="both"):
        """Later draws serve `both`, or the `first` or the `second` alone."""
        answer(self.study.post("/responses", name=SECOND, family="linear", covariates=MODELS[model]), 201)
        self.second_model = model
        self.served = {"both": ["value", SECOND], "first": None, "second": [SECOND]}[serving]

    def requeue(self, share=1.0):
        """What is not measured is cancelled."""
        self.open_batches.append(answer(self.study.post(f"/responses/{SECOND}/requeue"), 201))
        self.measure(share)
        if share < 1:
            self.cancel(-1)

    def remodel_second(self, model):
        path = f"{self.study.path}/responses/{SECOND}"
        answer(self.lab.http.patch(path, json={"covariates": MODELS[model]}), 200)
        self.second_model = model

    def draw(self, method="sample", size=BATCH_ROWS, **fields):
        super().draw(method, size, responses=self.served, **fields)

    def spoil(self):
        super().spoil()
        self.spoil_second()

    def spoil_second(self):
        self.second_unmeasurable = set(self.pool.index[::10])

    def fail(self, method="sample"):
        if not self.second_model:
            return super().fail(method)
        return self._lose(method, ["value", SECOND])

    def fail_second(self, method="sample"):
        """A batch in which a fifth of the rows give only the first response."""
        self._lose(method, [SECOND])

    def fail_first_early(self, size=4 * BATCH_ROWS):
        """The first response fails throughout a batch, whose rows go on waiting for the second."""
        self.draw("pilot", size)
        lost = ({"row_id": one, "status": "failed"} for one in ids_of(self.open_batches[-1]))
        answer(self.study.send(*lost), 200)

    def _lose(self, method, responses):
        self.draw(method)
        batch = self.open_batches[-1]
        lost = [one for one in self._waiting(batch) if one not in self.measured | self.second_measured]
        lost = [one for one in lost[: len(lost) // 5] if one not in self.second_unmeasurable]
        lines = ({"row_id": one, "status": "failed", "response": name} for one in lost for name in responses)
        answer(self.study.send(*lines), 200)
        self.measure()

    def measure(self, share=1.0, which=-1):
        if not self.second_model:
            return super().measure(share, which)
        batch = self.lab.get(f"/v1/batches/{self.open_batches[which]['id']}")
        waiting = [item for item in batch["items"] if item["status"] == "pending"]
        lines = []
        for item in waiting[: round(share * len(waiting))]:
            for name, column, done, unmeasurable in [
                ("value", self.family, self.measured, self.unmeasurable),
                (SECOND, SECOND, self.second_measured, self.second_unmeasurable),
            ]:
                if item["responses"][name] == "pending":
                    lines.append(self._line(item["row_id"], column, unmeasurable) | {"response": name})
                    done.update({item["row_id"]} - unmeasurable)
        if lines:
            answer(self.study.send(*lines), 200)
        return self.open_batches.pop(which) if share == 1 else None
