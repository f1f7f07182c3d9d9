"""How well a study's readers agree, and the rows on which they do not."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass
from typing import Any

from fewlabels.measures.readings import Reading, gap, written
from fewlabels.pool.pool import Pool
from fewlabels.schemas.base import Page, Window
from fewlabels.schemas.second_readings import Agreement, AgreementTable, Dispute, DisputedReading
from fewlabels.service.base.callers import LOCAL
from fewlabels.service.base.context import Context
from fewlabels.service.base.lookup import page_of
from fewlabels.service.records.ledger import as_fields
from fewlabels.service.records.studies import StoredStudy, open_study
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.service.second_readings.stories import (
    Look,
    Story,
    is_waiting,
    seconded_stories,
    stories_read_twice,
)
from fewlabels.service.snapshots.jobs import fit_job
from fewlabels.stats.agreement import PAIRS_FOR_A_TOLERANCE, kappa, repeatability, usual_tolerance, within_sd

Looks = list[tuple[Look, Look]]
Pairs = list[tuple[Reading, Reading]]


@dataclass(frozen=True)
class Compared:
    agreement: Agreement
    disputes: list[Dispute]


def get_agreement(context: Context, study_id: str, response: str | None = None) -> Agreement:
    return _compared(context, study_id, response).agreement


def list_disputes(
    context: Context, study_id: str, window: Window, response: str | None = None
) -> Page[Dispute]:
    return page_of(_compared(context, study_id, response).disputes, window)


def _compared(context: Context, study_id: str, response: str | None) -> Compared:
    study, pool = open_study(context, study_id, response)
    key = ("agreement", study.id, study.response.number, study.last_event)
    return context.fits.get(key, lambda: _compare(context, study, pool), fit_job(context, study))


def _compare(context: Context, study: StoredStudy, pool: Pool) -> Compared:
    with context.database.read() as connection:
        of_all = stories_read_twice(connection, study)
    stories = {at: story for (at, response), story in of_all.items() if response == study.response.number}
    pairs = _pairs(looks := _looks(stories.values()))
    figures = (
        _of_classes(looks, _class_names(study, pool))
        if pool.family.has_classes
        else _of_numbers(pairs, study.response.tolerance)
    )
    if unnamed := sum(LOCAL.name in (one.reader, other.reader) for one, other in looks):
        figures.setdefault("notices", []).append(
            f"Pairs with a reading that came with no name ({unnamed:,}) may be one person's."
        )
    tolerance = figures.get("tolerance", 0)
    disputed = {at: story for at, story in stories.items() if _is_disputed(story, tolerance)}
    with context.database.connect() as connection:
        rows = states_of(connection, study.id, list(disputed))
    agreement = Agreement(
        response=study.response.name,
        second_share=study.second_share,
        waiting=sum(is_waiting(study, at, story) for at, story in stories.items()),
        pairs=len(pairs),
        agreed=sum(gap(pair) <= tolerance for pair in pairs),
        disputes=len(disputed),
        settled=sum(bool(story.pair and story.settlement) for story in stories.values()),
        **figures,
    )
    disputes = [
        Dispute(row_id=rows[at].row_id, response=study.response.name, readings=list(_readings(story)))
        for at, story in disputed.items()
    ]
    return Compared(agreement, disputes)


def numbers_in_dispute(context: Context, study: StoredStudy, revision: int, excluded: Set[int]) -> set[int]:
    """The positions of those rows at a revision."""
    with context.database.read() as connection:
        of_all = seconded_stories(connection, study.id, revision)
    stories = {
        at: of_all[at, its] for at, its in of_all if its == study.response.number and at not in excluded
    }
    tolerance = _of_numbers(_pairs(_looks(stories.values())), study.response.tolerance)["tolerance"]
    return {at for at, story in stories.items() if _is_disputed(story, tolerance)}


def _looks(stories: Iterable[Story]) -> Looks:
    return [pair for story in stories if (pair := story.pair)]


def _pairs(looks: Looks) -> Pairs:
    readings = ((one.reading, other.reading) for one, other in looks)
    return [(one, other) for one, other in readings if one is not None and other is not None]


def _class_names(study: StoredStudy, pool: Pool) -> dict[Reading, str]:
    if pool.family.classes:
        return {label: label for label in pool.family.classes}
    labels = study.response.labels or {"positive": "yes", "negative": "no"}
    return {1.0: labels["positive"], 0.0: labels["negative"]}


def _of_classes(looks: Looks, names: dict[Reading, str]) -> dict[str, Any]:
    if not (looks := [pair for pair in looks if all(look.reading is not None for look in pair)]):
        return {}
    readers = {look.reader.casefold(): look.reader for pair in looks for look in pair}
    if are_two := len(readers) == 2:
        # Each side is one person, whoever read the row first.
        looks = [pair if pair[0].reader.casefold() == min(readers) else (pair[1], pair[0]) for pair in looks]
    counts = Counter(pairs := _pairs(looks))
    names = names | {one: written(one) for pair in counts for one in pair if one not in names}
    table = AgreementTable(
        readers=[readers[name] for name in sorted(readers)] if are_two else None,
        classes=list(names.values()),
        counts=[[counts[one, other] for other in names] for one in names],
    )
    if not (found := kappa(pairs, pooled=not are_two)):
        return {"table": table, "notices": ["Kappa needs pairs with more than one class among them."]}
    name = "Cohen's kappa" if are_two else "Fleiss' kappa"
    return {"table": table, "kappa": found._asdict(), "kappa_name": name}


def _of_numbers(pairs: Pairs, tolerance: float | None) -> dict[str, Any]:
    differences = [gap(pair) for pair in pairs if all(isinstance(one, float) for one in pair)]
    notices = []
    if limits := len(pairs) - len(differences):
        notices.append(
            f"The repeatability leaves out pairs with a reading that is only a limit ({limits:,})."
        )
    if tolerance is None and 0 < len(differences) < PAIRS_FOR_A_TOLERANCE:
        notices.append(f"Until {PAIRS_FOR_A_TOLERANCE} rows are read twice, any difference is a dispute.")
    return {
        "repeatability": repeatability(differences)._asdict() if differences else None,
        "within_sd": within_sd(differences) if differences else None,
        "tolerance": usual_tolerance(differences) if tolerance is None else tolerance,
        "notices": notices,
    }


def _is_disputed(story: Story, tolerance: float) -> bool:
    """By the readings that stand, so that a correction ends a dispute too."""
    readings = story.result.readings.values()
    if not (readings and story.pair) or story.settlement:
        return False
    return gap(readings) > tolerance or any(look.reading is None for look in story.looks.values())


def _readings(story: Story) -> Iterator[DisputedReading]:
    standing = {story.chains[number]: reading for number, reading in story.result.readings.items()}
    for chain, reading in standing.items():
        look = story.looks.get(chain)
        by = look.reader if look and look.reading == reading else "a lead"
        yield DisputedReading(recorded_by=by, note=look and look.note, **as_fields(reading))
    for look in story.looks.values():
        if look.reading is None:
            yield DisputedReading(recorded_by=look.reader, note=look.note, value=None)
