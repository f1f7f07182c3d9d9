"""Routes that act on all the rows with a suspect value, however many they are."""

from fewlabels.api.dependencies import RetryingCaller, StudyId, TheContext
from fewlabels.api.routing import READS_ROWS, needs, new_router
from fewlabels.schemas.measurements import Changed
from fewlabels.schemas.studies import SuspectSelection
from fewlabels.service.studies.exclusions import set_suspects_excluded

router = new_router("studies")


@router.post("/studies/{study_id}/exclusions/suspects", openapi_extra=needs("admin", *READS_ROWS))
def exclude_suspects(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, selection: SuspectSelection
) -> Changed:
    """Exclude the rows that hold the study's `suspect_values`. Their measurements are kept."""
    return set_suspects_excluded(context, caller, study_id, selection, excluded=True)


@router.post("/studies/{study_id}/restorations/suspects", openapi_extra=needs("admin", *READS_ROWS))
def restore_suspects(
    context: TheContext, caller: RetryingCaller, study_id: StudyId, selection: SuspectSelection
) -> Changed:
    """Restore the rows that hold a suspect value."""
    return set_suspects_excluded(context, caller, study_id, selection, excluded=False)
