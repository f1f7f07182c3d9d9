"""What a study should do next."""

from fewlabels.pool.pool import Pool
from fewlabels.regression.estimation import NO_FIT_YET, rows_needed
from fewlabels.regression.forecast import Target, suggested_pilot
from fewlabels.schemas.fits import ForecastOptions, ForecastTarget
from fewlabels.schemas.second_readings import Agreement
from fewlabels.schemas.studies import NextStep, Progress, Status
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import passing_over
from fewlabels.service.fits.answers.questions import target_of
from fewlabels.service.fits.forecasts import get_forecast
from fewlabels.service.records.questions import StoredQuestion, questions_now
from fewlabels.service.records.studies import StoredStudy, open_study, pool_of
from fewlabels.service.second_readings.agreement import get_agreement
from fewlabels.service.studies.progress import Gap, find_gap, progress_now, room_after
from fewlabels.solving.warnings import count_rows

# A first batch that teaches the helpers something, and a last that is worth a round.
FIRST_AIMED, FEWEST_AIMED = 100, 10
GAPS: dict[Gap, str] = {
    "no random rows": "Draw a pilot of {rows}, chosen at random: results picked in other ways may mislead.",
    "skipped rows": "Draw {batch} of {rows}, and skip none: nothing stands for rows like the "
    "skipped ones. If those cannot be measured, give the study a filter that leaves them out.",
    "unreached rows": "Draw {batch} of {rows}: no batch so far could reach all of the pool. "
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
    usable, asked = progress.measured - progress.measured_outside_pool, questions_now(context, study)
    is_aimed, has_fit = not all(one.is_the_fit for one in asked), usable >= rows_needed(pool)
    gap = find_gap(context, study) if has_fit else None
    target = _target(context, study, asked) if (has_fit or is_aimed) and not gap else None
    has_target = study.response.target_se or any(one.target_margin for one in asked)
    more = target and target.more_rows or None
    if target and target.reached:
        what = (
            "The standard errors have reached the target"
            if study.response.target_se
            else "Every target is reached"
        )
        return NextStep(action="stop", reason="target", message=f"{what}. {target.reason or ''}".strip())
    short = ", and the target is not reached" if has_target else ""
    if progress.available <= progress.not_asked:
        message = f"Every row of the pool has been tried{short}. Append rows to go on."
        return NextStep(action="stop", reason="pool", message=message)
    if not (most := _most_rows(context, study, progress)):
        outlook = f" About {more:,} more rows should reach it." if more else ""
        message = f"The budget is spent{short}.{outlook} Raise the budget to go on."
        return NextStep(action="stop", reason="budget", rows_to_target=more, message=message)
    least, batch = (FIRST_AIMED, "a batch") if is_aimed else (suggested_pilot(pool), "an optimal batch")
    if gap:
        size = min(most, least)
        message = GAPS[gap].format(rows=count_rows(size), batch=batch)
        return NextStep(
            action="draw_pilot" if gap == "no random rows" else "draw_optimal", size=size, message=message
        )
    if not (has_fit or is_aimed):
        size = min(most, max(1, least - usable))
        message = f"Draw a pilot of {count_rows(size)}, chosen at random, for a first fit."
        return NextStep(action="draw_pilot", size=size, message=message)
    # At most doubling lets each round steer by what the last has taught.
    size = min(most, max(usable, least), max(more or most, FEWEST_AIMED * is_aimed))
    message = f"Draw {batch} of {count_rows(size)}."
    if more:
        message += (
            f" About {more:,} {'more' if progress.measured else 'rows in all'} should reach the target."
        )
    if target and target.reason:
        message += f" {target.reason}"
    if more and (left := room_after(study, progress).rows) is not None and left < more:
        message += f" The budget has only {left:,} left."
    if not has_target:
        message += f" Set a target {'margin' if is_aimed else 'standard error'} to be told when to stop."
    return NextStep(action="draw_optimal", size=size, rows_to_target=more, message=message)


def _target(
    context: Context, study: StoredStudy, asked: list[StoredQuestion]
) -> Target | ForecastTarget | None:
    """Of the questions' margins and the fit's standard errors, the one that is further off."""
    targets: list[Target | ForecastTarget | None] = [target_of(context, study, asked)]
    if study.response.target_se:
        with passing_over(NO_FIT_YET):
            targets.append(
                get_forecast(context, study.id, ForecastOptions(response=study.response.name)).target
            )
        if len(targets) == 1:
            return None
    return max(
        filter(None, targets),
        key=lambda one: (not one.reached, one.more_rows is None, one.more_rows),
        default=None,
    )


def _most_rows(context: Context, study: StoredStudy, progress: Progress) -> int:
    limits = [
        progress.available - progress.not_asked,
        context.settings.max_batch_size,
        room_after(study, progress).rows,
    ]
    if (money := room_after(study, progress).cost) is not None and progress.cost_spent:
        limits.append(int(money * progress.spent / progress.cost_spent))
    return min(limit for limit in limits if limit is not None)
