"""The pages of a study that a person is offered."""

from fewlabels.schemas.studies import Study
from fewlabels.service.base.callers import Caller


def tabs_for(caller: Caller, study: Study) -> list[tuple[str, str]]:
    """Each name with the end of its address."""
    if caller.is_blind_in(study):
        return [("Bench", "/bench")]
    offered = {
        ("Overview", ""): True,
        ("Bench", "/bench"): caller.has_role("technician"),
        ("Agreement", "/agreement"): study.second_share is not None,
        ("Model", "/model"): caller.has_role("admin") or not caller.is_limited_in(study),
        ("History", "/history"): True,
    }
    return [tab for tab, is_offered in offered.items() if is_offered]
