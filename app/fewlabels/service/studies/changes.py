"""Change a study: its name and limits, and its model."""

from dataclasses import replace
from typing import Any

from fewlabels.pool.pool import Pool
from fewlabels.schemas.studies import Study, StudyChange
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.clashes import Clash, retrying
from fewlabels.service.base.context import Context
from fewlabels.service.studies.ledger import open_ledger
from fewlabels.service.studies.model_changes import check_stored_values, present_model, propose, store_model
from fewlabels.service.studies.models import MODEL_FIELDS, asks_for_a_model
from fewlabels.service.studies.studies import LIMITS, check_limits, get_study, open_study


def change_study(context: Context, caller: Caller, study_id: str, change: StudyChange) -> Study:
    # Turns of its own, so that a new budget does not wait for a long draw.
    retrying(context, f"change {study_id}", lambda: _change(context, caller, study_id, change))
    return get_study(context, study_id)


def _change(context: Context, caller: Caller, study_id: str, change: StudyChange) -> None:
    study, pool = open_study(context, study_id)
    present = present_model(study, pool)
    proposed = propose(context, study, present, change) if asks_for_a_model(change) else present
    settings = change.model_dump(exclude_unset=True, exclude=MODEL_FIELDS)
    with open_ledger(context, caller, study_id) as ledger:
        if ledger.study.pool_revision != study.pool_revision:
            raise Clash
        check_limits(
            proposed.pool, settings.get("cost_budget", ledger.study.cost_budget), settings.get("target_se")
        )
        if proposed.fields != present.fields:
            check_stored_values(ledger.connection, ledger.study, present, proposed)
            if "target_se" not in settings:
                settings["target_se"], notices = _carried_target(ledger.study.target_se, pool, proposed.pool)
                proposed = replace(proposed, notices=[*proposed.notices, *notices])
            store_model(ledger, present, proposed)
        for name, value in settings.items():
            if (value is not None or name in LIMITS) and value != getattr(ledger.study, name):
                ledger.change(**{name: value})
                ledger.add("changed", note=f"{name}: {'none' if value is None else value}")


def _carried_target(target: Any, before: Pool, after: Pool) -> tuple[Any, list[str]]:
    """What is left of the target under the new model, and notices."""
    if target and (before.model.family, before.scale) != (after.model.family, after.scale):
        # Kept, it could say "stop" for no better reason than that the units became smaller.
        return None, ["The target standard error was lifted, as the coefficients are on another scale now."]
    if isinstance(target, dict) and (gone := [term for term in target if term not in after.terms]):
        kept = {term: error for term, error in target.items() if term not in gone}
        return kept or None, [f"The target was lifted for {', '.join(gone)}, which this model does not have."]
    return target, []
