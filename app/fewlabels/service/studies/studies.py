"""Create, read and delete studies."""

from sqlalchemy import Connection, delete, insert

from fewlabels.pool.pool import Pool
from fewlabels.schemas.bench import BenchSettings
from fewlabels.schemas.studies import NewStudy, Progress, Study, TargetSe
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.clashes import Clash, retrying
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import Record, fetch
from fewlabels.service.base.receipts import delete_receipts, idempotent, keep_receipt
from fewlabels.service.base.stamps import new_id, now
from fewlabels.service.datasets.deletion import confirm_deletion
from fewlabels.service.studies.bench_settings import settled_settings
from fewlabels.service.studies.filters import shown_where
from fewlabels.service.studies.models import make_model, term_places
from fewlabels.service.studies.pools import pool_of
from fewlabels.service.studies.progress import progress_now, progress_of
from fewlabels.service.studies.responses.helpers import helpers_by_default
from fewlabels.service.studies.responses.views import names_of, view_named, views_of
from fewlabels.service.studies.suspects import examined, standing_suspects
from fewlabels.store.schema import datasets, pools, studies

CLEARED_BY_NULL = ("budget", "cost_budget", "target_se", *BenchSettings.model_fields)


@idempotent(Study)
def create_study(context: Context, caller: Caller, request: NewStudy) -> Study:
    return retrying(context, request.dataset_id, lambda: _create(context, caller, request))


def _create(context: Context, caller: Caller, request: NewStudy) -> Study:
    with context.database.connect() as connection:
        dataset = fetch(connection, datasets, request.dataset_id)
    made = make_model(context, dataset, request.response, request, shown=request.shown_columns)
    pool = made.pool
    check_limits(pool, request.cost_budget, request.target_se)
    study_id = new_id("st")
    settings = request.model_dump(include={"dataset_id", "estimator", "variance", *CLEARED_BY_NULL})
    study = settled_settings(settings, dataset, pool) | {
        "id": study_id,
        "name": request.name or dataset.name,
        "definition": {"response": made.response, "labels": made.labels},
        "notices": made.notices,
        "revision": 0,
        "pool_revision": 0,
        "last_event": 0,
        "created_at": now(),
    }
    with context.database.write() as connection:
        if fetch(connection, datasets, dataset.id, lock=True).rows != dataset.rows:
            raise Clash
        connection.execute(insert(studies), study)
        connection.execute(insert(pools), {"study_id": study_id, "revision": 0, "summary": pool.to_json()})
        stored = fetch(connection, studies, study_id)
        progress = progress_of(connection, stored, pool)
        return keep_receipt(connection, caller, describe(connection, stored, pool, progress))


def open_study(context: Context, study_id: str, response: str | None = None) -> tuple[Record, Pool]:
    """The study as that response sees it, by default the first, and its pool."""
    with context.database.connect() as connection:
        study = view_named(fetch(connection, studies, study_id), response)
    return study, pool_of(context, study)


def get_study(context: Context, study_id: str, response: str | None = None) -> Study:
    return study_as_now(context, open_study(context, study_id, response)[0])


def delete_study(context: Context, study_id: str, *, confirm: bool | str) -> None:
    its_pools = [pool_of(context, view) for view in views_of(open_study(context, study_id)[0])]
    with context.database.write() as connection:
        fetch(connection, studies, study_id, lock=True)
        confirm_deletion(connection, [study_id], confirm)
        delete_receipts(connection, [study_id])
        connection.execute(delete(studies).where(studies.c.id == study_id))
    context.database.erase_deleted()
    for pool in its_pools:
        context.workspace.forget(pool.key)


def check_limits(pool: Pool, cost_budget: float | None, target_se: TargetSe | None) -> None:
    if cost_budget and not pool.model.cost:
        raise Refusal("invalid_request", "cost_budget needs a study with a cost column. Use budget, in rows.")
    if isinstance(target_se, dict):
        term_places(pool, list(target_se))


def study_as_now(context: Context, study: Record) -> Study:
    pool = examined(context, study, pool_of(context, study))
    progress = progress_now(context, study, pool)
    with context.database.connect() as connection:
        return describe(connection, study, pool, progress)


def describe(connection: Connection, study: Record, pool: Pool, progress: Progress) -> Study:
    suspects = standing_suspects(connection, study.id, pool)
    of_pool = {
        "responses": names_of(study),
        "terms": pool.terms,
        "where": shown_where(pool.model.where),
        "reference_levels": pool.reference_levels,
        "pool_rows": pool.rows,
        "rows_left_out": pool.left_out,
        "notices": study.notices + pool.notices + [suspect.message for suspect in suspects],
        "suspect_values": suspects,
        "progress": progress,
    }
    if pool.model.helpers is None:
        of_pool["helpers"] = helpers_by_default(connection, study, study.revision)
    return Study.model_validate({**study._mapping, **study.definition, **pool.model.to_json(), **of_pool})
