"""Steps that no way of reading or choosing could spare, in the targets' own units."""

import json
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import text

from benchmarks.speed import pool
from benchmarks.speed.calls import Calls, Refused
from benchmarks.speed.timing import line, timed
from fewlabels.store.database import Database
from tests.servers import Server

TRIES = 7
# Each try shifts the keys, so that they are new.
COPY_ROWS = text(
    "INSERT INTO study_rows (study_id, position, row_id, status, excluded, batch_id, covariates) "
    "SELECT :study, position + :shift, row_id || :mark, status, excluded, :batch, covariates FROM given"
)


def report_batch_floors(server: Server, numpy_seconds: float) -> None:
    calls, small = Calls(server), server.folder / "small.csv"
    pool.frame(pool.covariates(20 * pool.BATCH)).write_csv(small)
    study = calls.piloted_study(calls.upload(small))
    request = {"kind": "pilot", "size": pool.BATCH}
    tries = [timed(lambda: calls.post(f"{study}/batches", request)) for _ in range(TRIES)]
    batch = tries[-1][1]
    answer = json.dumps(batch, separators=(",", ":")).encode()
    for name, seconds in (
        ("a batch with no scores, from 20,000 rows", min(took for took, _ in tries)),
        ("the database committing a batch's rows, which it holds already", _commit_rows(server, batch)),
        ("the client parsing a batch", min(timed(lambda: json.loads(answer))[0] for _ in range(TRIES))),
    ):
        line(name, f"{seconds:.3f} s", f"{8 * seconds / numpy_seconds:.0%} of what a warm sample may take")


def report_sending(server: Server, file: Path, baseline_seconds: float) -> None:
    def send_only() -> None:
        with suppress(Refused):
            Calls(server).upload(file, "?id_column=absent")

    seconds = min(timed(send_only)[0] for _ in range(2))
    against = f"{seconds / baseline_seconds:.1f} times read_csv plus NumPy"
    line("sending the file, to be refused at its header", f"{seconds:.1f} s", against)


def _commit_rows(server: Server, batch: dict) -> float:
    """This leaves the batch's study unfit for use."""
    with closing(Database(server.database_url)) as database, database.connect() as connection:
        connection.exec_driver_sql(
            f"CREATE TEMP TABLE given AS SELECT * FROM study_rows WHERE batch_id = '{batch['id']}'"
        )

        def commit(turn: int) -> None:
            keys = {
                "study": batch["study_id"],
                "batch": batch["id"],
                "shift": turn * 10**6,
                "mark": f"-{turn}",
            }
            connection.exec_driver_sql("BEGIN")
            connection.execute(COPY_ROWS, keys)
            connection.commit()

        return min(timed(lambda turn=turn: commit(turn))[0] for turn in range(1, 1 + TRIES))
