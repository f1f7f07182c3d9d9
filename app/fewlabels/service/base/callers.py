"""Who is asking, and what they may do."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Protocol, get_args

from fewlabels.schemas.base import Role
from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.lookup import fetch
from fewlabels.store.schema import batches, claims, draws

ROLES_BY_RANK = get_args(Role)
PARTS_OF_A_STUDY = {"batch_id": batches, "claim_id": claims, "draw_id": draws}


@dataclass(frozen=True)
class Attempt:
    """A request's Idempotency-Key, and a digest of what it asked."""

    key: str
    fingerprint: str
    # The study or dataset in its path.
    subject_id: str | None = None


class Guarded(Protocol):
    """A study, stored or as it is shown."""

    @property
    def second_share(self) -> float | None: ...

    @property
    def shown_columns(self) -> list[str] | None: ...


@dataclass(frozen=True)
class Caller:
    id: str
    name: str
    role: Role
    study_id: str | None = None
    attempt: Attempt | None = None

    def has_role(self, role: Role) -> bool:
        return ROLES_BY_RANK.index(self.role) >= ROLES_BY_RANK.index(role)

    def named(self, typed: str | None) -> "Caller":
        """A token says who its holder is. Without one, all that there is to go by is what they typed."""
        return replace(self, name=typed.strip()) if typed and typed.strip() and self.id == LOCAL.id else self

    def is_blind_in(self, study: Guarded) -> bool:
        """Where rows are read twice, those who read them see neither each other's readings nor the fit."""
        return self.role == "technician" and bool(study.second_share)

    def is_limited_in(self, study: Guarded) -> bool:
        """Whether they may read only the columns that the study shows."""
        return study.shown_columns is not None and (self.role == "technician" or bool(self.study_id))


# Someone on the server's own machine: at a command line, or over HTTP before any token exists.
LOCAL = Caller(id="local", name="local", role="admin")


def authorize(context: Context, caller: Caller, role: Role, target: Mapping[str, str] | None) -> None:
    """`target` holds the ids in the request's path; None is a listing that narrows itself to the caller."""
    if not caller.has_role(role):
        raise Refusal("forbidden", f"This needs a token with the role {role}; yours has {caller.role}.")
    if caller.study_id and target is not None and study_of(context, target) != caller.study_id:
        raise Refusal("forbidden", f"Your token is limited to the study {caller.study_id}.")


def study_of(context: Context, target: Mapping[str, str]) -> str | None:
    for name, table in PARTS_OF_A_STUDY.items():
        if name in target:
            with context.database.connect() as connection:
                # One that is gone, such as a released claim, is not another study's.
                return fetch(connection, table, target[name]).study_id
    return target.get("study_id")
