"""The first half of the methods: how rows were chosen, and what became of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from fewlabels.sampling.methods import METHODS
from fewlabels.schemas.batches import REQUEUE
from fewlabels.schemas.second_readings import Agreement
from fewlabels.schemas.studies import NextStep, Study
from fewlabels.service.fits.answers.chronicle import BatchChronicle, Chronicle
from fewlabels.service.models.filters import shown_where
from fewlabels.web.shared.wording import (
    MOST_NAMED,
    cell,
    counted,
    figure,
    filter_words,
    interval,
    joined,
    rows_were,
)


def sampling_sentences(chronicle: Chronicle, responses: list[str]) -> Iterator[str]:
    pool = chronicle.pool
    kept_to = f" (those with {filter_words(where)})" if (where := shown_where(pool.frame.where)) else ""
    yield f"The pool was {counted(pool.frame.size, 'candidate row')}{kept_to}."
    if pool.faults:
        yield f"The model cannot use {pool.frame.size - pool.size:,} of them, which count only in means."
    if chronicle.appends:
        yield "Rows were added to it during the study, and had no chance in the batches drawn before that."
    asked = [batch for batch in chronicle.batches if batch.fates["not asked"] < batch.fates.total()]
    alike = defaultdict(list)
    for batch in asked:
        alike[how_chosen(batch.request, responses)].append(batch)
    for how, batches in alike.items():
        sizes = joined(f"{batch.fates.total():,}" for batch in batches)
        noun = "row" if sizes == "1" else "rows"
        yield f"{_named(batches)} ({sizes} {noun}) {'was' if len(batches) == 1 else 'were'} {how}."
    if others := [batch for batch in chronicle.batches if batch not in asked]:
        yield f"{_named(others)} asked only for other responses."
    for batch in asked:
        if abandoned := batch.fates["abandoned"]:
            share = "before any row was" if abandoned == batch.fates.total() else f"with {abandoned:,} not"
            yield f"Batch {batch.number} was abandoned {share} measured."
    if unfinished := [batch for batch in asked if batch.fates["waiting"]]:
        waiting = joined(f"{batch.fates['waiting']:,}" for batch in unfinished)
        yield f"{_named(unfinished)} had not been finished ({waiting} still waiting)."
    if chronicle.by_hand:
        yield f"{rows_were(chronicle.by_hand, 'measured row')} picked by hand or imported, outside any batch."
    yield from _losses(chronicle)


def stopping_sentences(study: Study, step: NextStep) -> Iterator[str]:
    if isinstance(study.target_se, dict):
        each = (f"{figure(error)} for {term}" for term, error in study.target_se.items())
        yield f"The target was a standard error of {joined(each, most=MOST_NAMED)}."
    elif study.target_se:
        yield f"The target was a standard error of {figure(study.target_se)} for every term but the constant."
    else:
        yield "No target of precision was set."
    short = ", before the target was reached" if study.target_se and not step.response else ""
    yield {
        "target": "The study stopped because the target was reached.",
        "budget": f"The study stopped because its budget was spent{short}.",
        "pool": f"The study stopped because every row had been tried{short}.",
        None: "The study had not finished when this report was made.",
    }[step.reason]


def agreement_sentences(found: Agreement, unit: str | None) -> Iterator[str]:
    if found.pairs:
        yield f"{rows_were(found.pairs)} read independently by a second person."
    if kappa := found.kappa:
        yield (
            f"The readers agreed on {found.agreed:,} of them ({found.kappa_name} "
            f"{figure(kappa.estimate, 2)}, 95% interval {figure(kappa.ci_low, 2)} to "
            f"{figure(kappa.ci_high, 2)})."
        )
    elif size := found.repeatability:
        yield (
            f"The repeatability coefficient was {' '.join(filter(None, [figure(size.estimate), unit]))} "
            f"(95% interval {interval(size.ci_low, size.ci_high)})."
        )
    elif found.pairs:
        yield f"The readers agreed on {found.agreed:,} of them."
    if found.settled:
        yield f"A lead settled {counted(found.settled, 'dispute')}."
    if found.disputes:
        yield f"{rows_were(found.disputes)} still in dispute, and counted by the mean of the readings."
    if found.waiting:
        yield f"{rows_were(found.waiting)} still waiting for a second reading."


def how_chosen(request: Mapping[str, Any], responses: list[str]) -> str:
    """Follows `Batch 2 was`. `responses` are all of the study's."""
    if request["kind"] == REQUEUE:
        return "a request to measure this response on rows that had been chosen before"
    how = _pilot(request) if request["kind"] == "pilot" else _optimal(request, responses)
    if request.get("where"):
        how += f", only among rows with {filter_words(request['where'])}"
    return how + (f", within a cost of {cell(request['spend'])}" if request.get("spend") else "")


def _pilot(request: Mapping[str, Any]) -> str:
    if not (column := request.get("stratify_by")):
        return "drawn uniformly at random"
    if not (strata := request.get("strata")):
        return f"drawn at random in equal shares for each level of {column}"
    sizes = (f"{size:,} with {level or 'no value'}" for level, size in strata.items() if size)
    return f"drawn at random within levels of {column} ({joined(sizes, most=MOST_NAMED)})"


def _optimal(request: Mapping[str, Any], responses: list[str]) -> str:
    focus = request.get("focus")
    aim = f"{request['criterion']}-optimality"
    if focus:
        names = joined(focus, most=MOST_NAMED) if isinstance(focus[0], str) else "chosen contrasts"
        aim = f"the precision of {names}"
    if len(responses) > 1:
        aim += f" for {joined(request.get('responses') or responses[:1])}"
    return f"{METHODS[request['method']].account} (method “{request['method']}”, aiming at {aim})"


def _losses(chronicle: Chronicle) -> Iterator[str]:
    fates, with_value = chronicle.fates, chronicle.excluded_with_value
    lost = [
        f"{counted(fates['failed'], 'row')} failed" if fates["failed"] else "",
        f"{rows_were(fates['unmeasurable'])} unmeasurable" if fates["unmeasurable"] else "",
        f"{rows_were(fates['excluded'])} excluded ({with_value or 'none'} of them measured)"
        if fates["excluded"]
        else "",
    ]
    if any(lost):
        yield f"In all, {joined(filter(None, lost))}."
    elif fates:
        yield "No row stands as failed or excluded."
    if fates["unusable"]:
        yield f"{rows_were(fates['unusable'], 'measured row')} left out as unusable by this model."
    changed = {"corrected": chronicle.corrected, "withdrawn": chronicle.retracted}
    if said := [f"{rows_were(count, 'result')} {verb}" for verb, count in changed.items() if count]:
        undone = f" ({chronicle.undone:,} by undoing all that was sent with them)" if chronicle.undone else ""
        yield f"Along the way, {joined(said)}{undone}."


def _named(batches: list[BatchChronicle]) -> str:
    return f"{'Batch' if len(batches) == 1 else 'Batches'} {joined(str(batch.number) for batch in batches)}"
