"""What a labelling loop pays for one row at a time, late in a study, and for the answer afterwards.

python -m benchmarks.speed.loop [--rows 5000] [--postgres]
"""

import argparse
from functools import partial

import numpy as np
import polars as pl

from benchmarks.speed.calls import Calls, workbench
from benchmarks.speed.timing import heading, line, noting_other_load, timed

POOL_ROWS = 50_000
F1 = {"name": "f1", "kind": "f1", "prediction": "score", "threshold": 0.5}


def main(rows: int, postgres: bool) -> None:
    random = np.random.default_rng(0)
    scores = 1 / (1 + np.exp(-random.normal(-1, 2, POOL_ROWS)))
    truth = (random.random(POOL_ROWS) < scores).tolist()
    table = pl.DataFrame(random.normal(size=(POOL_ROWS, 8)).round(3)).with_columns(score=scores.round(4))
    with noting_other_load(), workbench(postgres) as server, server:
        heading(f"{rows:,} rows, one at a time, on {'Postgres' if postgres else 'SQLite'}")
        calls = Calls(server)
        table.write_csv(file := server.folder / "pool.csv")
        plan = {"dataset_id": calls.upload(file), "measures": "yes_no", "questions": [F1]}

        def label(size: int) -> tuple[float, float]:
            drawing, batch = timed(partial(calls.post, f"{study}/batches", {"size": size, "seed": 1}))
            lines = [
                {"row_id": one["row_id"], "value": truth[int(one["row_id"]) - 1]} for one in batch["items"]
            ]
            return drawing, timed(partial(calls.post, f"{study}/measurements", {"measurements": lines}))[0]

        spent, answers = [], []
        for size in (1, rows // 5):
            study = "/v1/studies/" + calls.post("/v1/studies", plan)["id"]
            spent.append(np.array([label(size) for _ in range(rows // size)]))
            answers.append(study)
        seconds = np.empty((3, 2))
        # In turns, each after a new row, so that neither is served from a cache.
        for turn, which in np.ndindex(seconds.shape):
            study = answers[which]
            label(1)
            seconds[turn, which] = timed(partial(calls.get, f"{study}/questions/f1/answer"))[0]
        drawing, posting = spent[0][rows // 2 :].mean(axis=0)
        line("a row of the later half, in posts", f"{drawing / posting:.1f}", "10 or less")
        line(
            "an answer, in that from 5 batches", f"{np.divide(*np.median(seconds, axis=0)):.2f}", "2 or less"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=5000)
    parser.add_argument("--postgres", action="store_true")
    main(**vars(parser.parse_args()))
