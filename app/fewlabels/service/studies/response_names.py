"""What a response may be called, and renaming one."""

from sqlalchemy import select, update

from fewlabels.pool.pool import Pool
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import StoredDataset, match_column
from fewlabels.service.records.ledger import Ledger
from fewlabels.service.records.studies import StoredStudy
from fewlabels.store.schema import batches
from fewlabels.tables.columns import name_key


def check_name(study: StoredStudy, dataset: StoredDataset, name: str, number: int) -> None:
    """For the response of that number, which may be a new one."""
    fault = None
    if not name_key(name):
        fault = "A response's name needs more than spaces and underscores."
    elif (twin := study.find_response(name)) and twin.number != number:
        fault = f"The study has a response {twin.name!r} already. Change that one, or choose another name."
    elif name_key(name) == "value" and number:
        fault = "In a file, the column 'value' holds the first response. Name this one for what is measured."
    elif name_key(name) == name_key(dataset.id_column or "row_id"):
        fault = f"{name!r} is the column of ids. Choose another name."
    if fault:
        raise Refusal("invalid_request", fault)


def rename_response(ledger: Ledger, dataset: StoredDataset, pool: Pool, asked: str) -> None:
    """The one that the ledger is turned to, whose pool is given."""
    study, response, name = ledger.study, ledger.study.response, match_column(asked.strip(), dataset.columns)
    if name == response.name:
        return
    check_name(study, dataset, name, response.number)
    if {name, *(one.name for one in dataset.columns if one.source == name)} & {*pool.named_columns}:
        detail = f"Its model uses the dataset's column {name!r}. Take that out first, or choose another name."
        raise Refusal("invalid_request", detail, fields=["name"])
    ledger.revise()  # A column with a response's name is no helper.
    ledger.change_response(name=name, named_at=ledger.revision)
    ledger.add("changed", note=f"Response renamed: {name} (was {response.name})")
    if own := [one.name for one in dataset.columns if name_key(one.name) == name_key(response.name)]:
        # They hold its results, and must not become helpers, now or in an earlier fit.
        since = max(response.added_at, response.named_at)
        ledger.change(imported_columns=study.with_results_since(own, since))
    of_study = select(batches.c.id, batches.c.request).where(batches.c.study_id == study.id)
    for batch_id, request in ledger.connection.execute(of_study).all():
        if response.name in (served := request.get("responses") or ()):
            request["responses"] = [name if one == response.name else one for one in served]
            ledger.connection.execute(update(batches).where(batches.c.id == batch_id).values(request=request))
