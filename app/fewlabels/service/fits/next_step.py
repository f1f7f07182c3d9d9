"""What a study should do next."""

from fewlabels.pool.pool import Pool
from fewlabels.regression.estimation import rows_needed
from fewlabels.regression.forecast import suggested_pilot
from fewlabels.schemas.fits import ForecastOptions, ForecastTarget
from fewlabels.schemas.second_readings import Agreement
from fewlabels.schemas.studies import NextStep, Progress, Status
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.fits.fits import NO_FIT_YET
from fewlabels.service.fits.forecasts import get_forecast
from fewlabels.service.records.studies import StoredStudy, open_study, pool_of
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.studies.progress import Gap, find_gap, progress_now, room_after
from fewlabels.solving.warnings import count_rows

GAPS: dict[Gap, str] = {
    "no random rows": "Draw a pilot of {rows}, chosen at random: results picked in other ways may mislead.",
    "skipped rows": "Draw an optimal batch of {rows}, and skip none: nothing stands for rows like the "
    "skipped ones. If those cannot be measured, give the study a filter that leaves them out.",
    "unreached rows": "Draw an optimal batch of {rows}: no batch so far could reach all of the pool. "
    "If only some rows matter, give the study a filter that keeps to them.",
}


def get_status(context: Context, study_id: str, response: str | None = None) -> Status:
    study, pool = open_study(context, study_id, response)
    progress = progress_now(context, study, pool)
    step = _next_step(context, study, pool, progress)
    if step.reason == "target":
        step = _step_of_others(context, study) or step
    if progress.not_asked and not progress.pending:
        earlier = (
            f" The {count_rows(progress.not_asked)} taken for other responses can be put back in the queue "
            f"for {study.response.name}, at no cost to the budget."
        )
        step = step.model_copy(update={"message": step.message + earlier})
    if study.second_share and not progress.pending:
        step = _with_second_readings(step, get_agreement(context, study_id, response))
    return Status(revision=study.revision, progress=progress, next_step=step)


def _step_of_others(context: Context, study: StoredStudy) -> NextStep | None:
    """That of the first other response which is short of its own target."""
    for view in study.for_each_response():
        if view.response.name != study.response.name and view.response.target_se:
            pool = pool_of(context, view)
            if (
                step := _next_step(context, view, pool, progress_now(context, view, pool))
            ).reason != "target":
                done, short = study.response.name, view.response.name
                message = f"{step.message} {done} has reached its target, but {short} has not."
                return step.model_copy(update={"message": message, "response": short})
    return None


def _with_second_readings(step: NextStep, agreement: Agreement) -> NextStep:
    """They need not hold up the next batch, but a study is not over without them."""
    if not agreement.waiting:
        return step
    message = f"Have a second person read the {count_rows(agreement.waiting)} waiting."
    if step.action == "stop":
        return NextStep(action="measure", size=agreement.waiting, message=message)
    return step.model_copy(update={"message": f"{step.message} {message}"})


def _next_step(context: Context, study: StoredStudy, pool: Pool, progress: Progress) -> NextStep:
    if progress.pending:
        return NextStep(
            action="measure",
            size=progress.pending,
            message=f"Measure the {count_rows(progress.pending)} waiting.",
        )
    if others := progress.pending_for_others:
        message = f"Measure the {count_rows(others)} waiting for other responses."
        return NextStep(action="measure", size=others, message=message)
    usable = progress.measured - progress.measured_outside_pool
    has_fit = usable >= rows_needed(pool)
    gap = find_gap(context, study) if has_fit else None
    target = _target(context, study) if has_fit and not gap else None
    if target and target.reached:
        return NextStep(
            action="stop", reason="target", message="The standard errors have reached the target."
        )
    short = ", and the target is not reached" if study.response.target_se else ""
    if progress.available <= progress.not_asked:
        message = f"Every row of the pool has been tried{short}. Append rows to go on."
        return NextStep(action="stop", reason="pool", message=message)
    if not (most := _most_rows(context, study, progress)):
        more = (
            f" About {target.more_rows:,} more rows should reach it." if target and target.more_rows else ""
        )
        return NextStep(
            action="stop",
            reason="budget",
            message=f"The budget is spent{short}.{more} Raise the budget to go on.",
        )
    if gap:
        size = min(most, suggested_pilot(pool))
        message = GAPS[gap].format(rows=count_rows(size))
        return NextStep(
            action="draw_pilot" if gap == "no random rows" else "draw_optimal", size=size, message=message
        )
    if not has_fit:
        size = min(most, max(1, suggested_pilot(pool) - usable))
        return NextStep(
            action="draw_pilot",
            size=size,
            message=f"Draw a pilot of {count_rows(size)}, chosen at random, for a first fit.",
        )
    # At most doubling lets each round steer by a fit that has learnt from the last.
    size = min(most, max(usable, suggested_pilot(pool)), (target and target.more_rows) or most)
    message = f"Draw an optimal batch of {count_rows(size)}."
    if target and target.more_rows:
        message += f" About {target.more_rows:,} more should reach the target."
        message += f" {target.reason}" if target.reason else ""
        if (left := room_after(study, progress).rows) is not None and left < target.more_rows:
            message += f" The budget has only {left:,} left."
    elif target:
        message += f" {target.reason}"
    elif not study.response.target_se:
        message += " Set a target standard error to be told when to stop."
    return NextStep(action="draw_optimal", size=size, message=message)


def _target(context: Context, study: StoredStudy) -> ForecastTarget | None:
    with passing_over(NO_FIT_YET):
        if study.response.target_se:
            return get_forecast(context, study.id, ForecastOptions(response=study.response.name)).target
    return None


def _most_rows(context: Context, study: StoredStudy, progress: Progress) -> int:
    limits = [
        progress.available - progress.not_asked,
        context.settings.max_batch_size,
        room_after(study, progress).rows,
    ]
    if (money := room_after(study, progress).cost) is not None and progress.cost_spent:
        limits.append(int(money * progress.spent / progress.cost_spent))
    return min(limit for limit in limits if limit is not None)
