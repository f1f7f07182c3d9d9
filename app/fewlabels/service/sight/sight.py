"""The one place that decides what a caller may see of a study's rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from fewlabels.pool.pool import Pool
from fewlabels.schemas.fits import FitOptions
from fewlabels.service.base.callers import Caller, Guarded, study_of
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.records.datasets import layout_of, match_column
from fewlabels.service.records.studies import StoredStudy, pool_of, study_now
from fewlabels.service.rows.touched_rows import shown_names
from fewlabels.tables import Column


@dataclass(frozen=True)
class Sight:
    columns: Sequence[Column]
    # The columns whose cells they may read. No response is among them, whoever asks.
    readable: Sequence[str]
    # Those that are kept from them, and so is all that would give their cells away.
    hidden: frozenset[str]
    # A token for one study has no right to the dataset, which the rows that it never took belong to alone.
    reads_untouched_rows: bool
    # False where a model has a hidden column: a row's prediction or fitted value then gives its cell back.
    sees_fitted_rows: bool
    is_blind: bool

    def hides(self, name: str) -> bool:
        return match_column(name, self.columns) in self.hidden

    def require_columns(self, asked: Iterable[str | None]) -> None:
        """Grouping, filtering or matching by a column would give its values away."""
        if named := [name for name in asked if name and self.hides(name)]:
            raise Refusal("forbidden", f"The study does not show the column {named[0]!r} to your token.")

    def refuse_blind(self) -> None:
        """For whatever shows readings, or what follows from them."""
        if self.is_blind:
            raise Refusal(
                "forbidden",
                "This study has rows read twice, so its technicians see neither the other readings nor the "
                "fit. Ask the study's lead.",
            )

    def require_fitted_rows(self, pool: Pool) -> None:
        """Under the model of `pool`, which may be an earlier one."""
        if not self.hidden.isdisjoint(_predicting(pool)):
            raise Refusal(
                "forbidden",
                "The model uses a column that the study does not show to your token, and its figures for "
                "single rows would give that column away. Ask the study's lead.",
            )


def is_restricted(caller: Caller) -> bool:
    """Anyone else sees all of every study."""
    return caller.role == "technician" or bool(caller.study_id)


def sight_of(context: Context, caller: Caller, study: StoredStudy) -> Sight:
    """Call this outside a transaction."""
    columns, responses = layout_of(context, study).columns, study.response_names
    readable = every = [column.name for column in columns if column.name not in responses]
    if caller.is_limited_in(study) or caller.is_blind_in(study):
        readable = shown_names(context, study)
    # An admin chooses what is shown, so nothing that merely follows from a column is kept from them.
    hidden = frozenset(() if caller.has_role("admin") else every).difference(readable)
    pools = (pool_of(context, view) for view in study.for_each_response() if hidden)
    return Sight(
        columns,
        readable,
        hidden,
        reads_untouched_rows=not caller.study_id,
        sees_fitted_rows=all(hidden.isdisjoint(_predicting(pool)) for pool in pools),
        is_blind=caller.is_blind_in(study),
    )


def sight_for(context: Context, caller: Caller, target: Mapping[str, str]) -> Sight | None:
    """Of the study that a path's ids name, if they do and anything can be kept from the caller."""
    study_id = study_of(context, target) if is_restricted(caller) else None
    return sight_of(context, caller, study_now(context, study_id)) if study_id else None


def require_fitted_rows(context: Context, caller: Caller, study_id: str, options: FitOptions) -> None:
    if is_restricted(caller):
        study = study_now(context, study_id, options.response)
        sight_of(context, caller, study).require_fitted_rows(pool_of(context, study, options.revision))


def require_every_column(caller: Caller, study: Guarded) -> None:
    """An admin may put any column in the model, and so may try one."""
    if caller.is_limited_in(study) and not caller.has_role("admin"):
        raise Refusal(
            "forbidden", "This reads any of the dataset's columns, and the study shows your token only some."
        )


def _predicting(pool: Pool) -> list[str | None]:
    return [*pool.model.covariate_columns, pool.model.exposure, pool.model.trials]
