"""Change a study: its name and limits, and its model."""

from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from fewlabels.pool.pool import Pool
from fewlabels.schemas.models import ModelChange
from fewlabels.schemas.responses import ResponseChange
from fewlabels.schemas.studies import Study, StudyChange
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.retries import Clash, retrying
from fewlabels.service.base.work import Job
from fewlabels.service.models.model_changes import check_stored_values, present_model, propose, store_model
from fewlabels.service.models.models import (
    MODEL_FIELDS,
    ResponseModel,
    asks_for_a_model,
    changed_model,
    shared_fields,
)
from fewlabels.service.models.result_columns import GUESSED, settled_results
from fewlabels.service.records.datasets import StoredDataset, dataset_now
from fewlabels.service.records.ledger import Facts, Ledger, open_ledger
from fewlabels.service.records.studies import StoredStudy, open_study, pool_of
from fewlabels.service.studies.bench_settings import change_note, settled_settings
from fewlabels.service.studies.response_names import rename_response
from fewlabels.service.studies.studies import CLEARED_BY_NULL, check_limits, get_study
from fewlabels.store.schema import studies


def change_study(
    context: Context,
    caller: Caller,
    study_id: str,
    change: StudyChange | ResponseChange,
    response: str | None = None,
    seen_revision: int | None = None,
) -> Study:
    work = partial(_change, context, caller, study_id, change, response, seen_revision)
    # Only a new model reads the dataset. With no place and turns of its own, a new budget waits for no draw.
    with context.work.place(Job(study_id)) if asks_for_a_model(change) else nullcontext():
        retrying(context, f"change {study_id}", work)
    is_renamed = isinstance(change, ResponseChange) and change.name
    return get_study(context, study_id, change.name if is_renamed else response)


def _change(
    context: Context,
    caller: Caller,
    study_id: str,
    change: ModelChange,
    response: str | None,
    seen_revision: int | None,
) -> None:
    study, pool = open_study(context, study_id, response)
    # A change that comes after this clashes under the lock, and is met here on the next try.
    if seen_revision is not None and study.response.model_revision > seen_revision:
        raise Refusal(
            "out_of_date",
            "Someone changed the model after you opened it, and this would undo their change. "
            "Nothing was stored. Load the model again. The history says what changed.",
        )
    dataset = dataset_now(context, study.dataset_id)
    given = change.model_dump(include=change.model_fields_set - MODEL_FIELDS)
    new_name = given.pop("name", None) if isinstance(change, ResponseChange) else None
    has_results = "result_columns" in given
    results = settled_results(given.pop("result_columns", None) or (), dataset.columns)
    present = present_model(study, pool)
    present = replace(
        present,
        shown=given.get("shown_columns", present.shown),
        results=results if has_results else present.results,
    )
    proposed = propose(context, study, present, change) if asks_for_a_model(change) else present
    settings = settled_settings(given, dataset, proposed.pool)
    has_others_follow = shared_fields(proposed.pool) != shared_fields(pool)
    following = _following(context, dataset, study, proposed.pool) if has_others_follow else {}
    with open_ledger(context, caller, study_id) as ledger:
        ledger.require_model_of(study)
        for number, models in following.items():
            ledger.turn_to(number)
            store_model(ledger, *models)
        ledger.turn_to(study.response.number)
        if ledger.study.response.pool_revision != study.response.pool_revision:
            raise Clash
        check_limits(
            proposed.pool, settings.get("cost_budget", ledger.study.cost_budget), settings.get("target_se")
        )
        if proposed.fields != present.fields:
            check_stored_values(ledger.connection, ledger.study, present, proposed)
            if "target_se" not in settings:
                settings["target_se"], notices = _carried_target(
                    ledger.study.response.target_se, pool, proposed.pool
                )
                proposed = replace(proposed, notices=[*proposed.notices, *notices])
            store_model(ledger, present, proposed)
        if new_name:
            rename_response(ledger, dataset, proposed.pool, new_name)
        if has_results:
            _set_results(ledger, results)
        for name, value in settings.items():
            if value is not None or name in CLEARED_BY_NULL:
                _set(ledger, name, value)


def _set(ledger: Ledger, name: str, value: Any) -> None:
    is_shared = name in studies.c
    if value == getattr(ledger.study if is_shared else ledger.study.response, name):
        return
    if name == "tolerance":
        ledger.revise()  # It decides which rows a fit warns of.
    (ledger.change if is_shared else ledger.change_response)(**{name: value})
    facts = Facts(setting=name, choice=value) if name in ("estimator", "variance") else Facts(setting=name)
    ledger.add("changed", note=change_note(name, value), facts=facts)


def _set_results(ledger: Ledger, names: list[str]) -> None:
    if {*names} == {*ledger.study.result_columns}:
        return
    ledger.revise()  # They decide the default helpers.
    ledger.change(imported_columns=ledger.study.with_result_columns(names, ledger.revision))
    note = change_note("result_columns", ", ".join(names) or None)
    ledger.add("changed", note=note, facts=Facts(setting="result_columns"))
    if not (response := ledger.study.response).number:
        ledger.change_response(notices=[one for one in response.notices if not one.startswith(GUESSED)])


def _following(
    context: Context, dataset: StoredDataset, study: StoredStudy, pool: Pool
) -> dict[int, tuple[ResponseModel, ResponseModel]]:
    """Each further response's model, before and after it follows the first in what they share."""
    models = {
        view.response.number: present_model(view, pool_of(context, view))
        for view in study.for_each_response()[1:]
    }
    change = ModelChange(**shared_fields(pool))
    return {number: (one, changed_model(context, dataset, one, change)) for number, one in models.items()}


def _carried_target(target: Any, before: Pool, after: Pool) -> tuple[Any, list[str]]:
    """What is left of the target under the new model, and notices."""
    if target and (before.model.family, before.scale) != (after.model.family, after.scale):
        # Kept, it could say "stop" for no better reason than that the units became smaller.
        return None, ["The target standard error was lifted, as the coefficients are on another scale now."]
    if isinstance(target, dict) and (gone := [term for term in target if not after.places(term)]):
        kept = {term: error for term, error in target.items() if term not in gone}
        return kept or None, [f"The target was lifted for {', '.join(gone)}, which this model does not have."]
    return target, []
