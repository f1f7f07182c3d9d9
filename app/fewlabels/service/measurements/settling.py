"""Bring rows' places in the queue into line with their results."""

from collections.abc import Collection, Mapping
from functools import cache

from fewlabels.service.records.ledger import Ledger
from fewlabels.service.rows.row_results import Result
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import set_states, states_of

# By position, then by the response's number.
Results = Mapping[int, Mapping[int, Result]]


def settle_recorded(ledger: Ledger, results: Results, still_claimed: Collection[int] = ()) -> None:
    """For rows that have just got a result. A claim holds a row until no response waits."""
    connection, study = ledger.connection, ledger.study
    if not (study.has_several or still_claimed):
        state_of = cache(lambda status: {"status": status, "claim_id": None})
        ended = {at: state_of(its[0].status(in_batch=False)) for at, its in results.items()}
        set_states(connection, study.id, ended)
        return
    changes = {}
    for at, state in states_of(connection, study.id, list(results)).items():
        after = Statuses.of(study, state).settled(results[at])
        is_held = after.overall == "pending" or (at in still_claimed and after.overall == "measured")
        changes[at] = after.columns | {"claim_id": state.claim_id if is_held else None}
    set_states(connection, study.id, changes)


def settle_withdrawn(ledger: Ledger, results: Results) -> None:
    """A row without a result goes back to its batch's queue, or to the pool."""
    states = states_of(ledger.connection, ledger.study.id, list(results))
    changes = {
        at: Statuses.of(ledger.study, state).settled(results[at]).columns for at, state in states.items()
    }
    set_states(ledger.connection, ledger.study.id, changes)
