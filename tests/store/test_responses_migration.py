"""Format 0009 kept the first response in `studies`, the others in JSON, and some facts only in prose."""

import json
from contextlib import closing

import pytest
from sqlalchemy import column, delete, func, select, table

from fewlabels.service.records.studies import StoredResponse, fetch_study
from fewlabels.service.rows.statuses import Statuses
from fewlabels.service.rows.touched_rows import states_of
from fewlabels.store.database import Database
from fewlabels.store.migrate import migrate
from fewlabels.store.schema import datasets, events, responses, studies
from tests.store.test_migrations import run, upgrade_to

LABELS, RANGE = {"positive": "süß", "negative": "sauer"}, {"min": 0.0, "max": None}
FURTHER = [
    {
        "definition": {
            "response": "taste",
            "labels": LABELS,
            "number": 1,
            "added_at": 3,
            "model_revision": 5,
        },
        "notices": ["Of taste."],
        "estimator": "weighted",
        "variance": "robust",
        "target_se": {"dose": 0.25},
        "pool_revision": 6,
        "unit": None,
        "plausible_range": None,
        "tolerance": None,
    },
    # The settings for the bench may be absent.
    {
        "definition": {"response": "pH", "labels": None, "number": 2, "added_at": 7},
        "notices": [],
        "estimator": "assisted",
        "variance": "model",
        "target_se": None,
        "pool_revision": 7,
    },
]
# An event's columns, and the facts that they tell.
EVENTS = [
    ({"action": "measured", "source": "the column lab: old", "revision": 1}, None),
    ({"action": "measured", "source": "the file the column x.csv", "revision": 2}, None),
    ({"action": "measured", "source": "the column lab: old", "revision": 4}, None),
    ({"action": "noted", "reason": "The same result as in event 12"}, {"confirms": 12}),
    ({"action": "noted", "reason": "The same result as in event 12", "undoes": "su_1"}, None),
    ({"action": "noted", "reason": "The second reading failed."}, {"second_failed": True}),
    ({"action": "noted", "note": "estimator: mine"}, None),
    ({"action": "changed", "note": "estimator: weighted"}, {"setting": "estimator", "choice": "weighted"}),
    ({"action": "changed", "note": "covariates: a, b (was a)"}, {"setting": "covariates"}),
    ({"action": "changed", "note": "Response added: pH (linear)"}, None),
]


def add(database, into, **values):
    with database.write() as connection:
        connection.execute(table(into, *map(column, values)).insert(), values)


@pytest.fixture
def upgraded(database_url):
    with closing(Database(database_url)) as database:
        upgrade_to(database, "0009")
        run(database, "INSERT INTO datasets VALUES ('ds', '', NULL, '[]', '[]', 9, false, '2026-01-01')")
        add(
            database,
            "studies",
            id="st",
            dataset_id="ds",
            name="Wells",
            budget=40,
            created_at="2026-01-01",
            revision=8,
            pool_revision=2,
            last_event=len(EVENTS),
            estimator="unweighted",
            variance="model",
            target_se="0.5",
            notices='["First."]',
            unit="µg/l",
            plausible_range=json.dumps(RANGE),
            tolerance=0.1 + 0.2,
            definition='{"response":"arsenic","labels":null,"model_revision":2}',
            further_responses=json.dumps(FURTHER),
        )
        rows = [("pending", "MPa"), ("measured", "mFU"), ("measured", "Mf"), ("measured", None)]
        for at, (status, letters) in enumerate(rows):
            state = {"status": status, "statuses": letters, "excluded": False, "batch_id": "ba"}
            add(database, "study_rows", study_id="st", position=at, row_id=f"r{at}", covariates="{}", **state)
        for number, (event, _) in enumerate(EVENTS):
            stamp = {"revision": 8, "recorded_by": "Ann", "recorded_at": "2026-01-01"}
            add(database, "events", study_id="st", number=number, **stamp | event)
        migrate(database)
        yield database


def test_a_study_with_several_responses_keeps_all_that_it_held(upgraded):
    with upgraded.connect() as connection:
        study, states = fetch_study(connection, "st"), states_of(connection, "st", range(4))
        facts = connection.scalars(select(events.c.facts).order_by(events.c.number)).all()
    assert (study.name, study.budget, study.revision, study.archived) == ("Wells", 40, 8, False)
    assert study.responses == (
        StoredResponse(
            0, "arsenic", None, ["First."], "unweighted", "model", 0.5, "µg/l", RANGE, 0.1 + 0.2, 0, 2, 2
        ),
        StoredResponse(
            1, "taste", LABELS, ["Of taste."], "weighted", "robust", {"dose": 0.25}, None, None, None, 3, 5, 6
        ),
        StoredResponse(2, "pH", None, [], "assisted", "model", None, None, None, None, 7, 0, 7),
    )
    assert [Statuses.of(study, states[at]) for at in range(4)] == [
        Statuses(("measured", "pending", "available"), {0, 1}, set()),
        Statuses(("measured", "failed", "unmeasurable"), {1, 2}, set()),
        Statuses(("measured", "failed", "available"), {0}, set()),
        Statuses(("measured", "available", "available"), {0}, set()),
    ]
    assert study.imported_columns == {"lab: old": 1}
    assert facts == [told for _, told in EVENTS]

    with upgraded.write() as connection:
        connection.execute(delete(datasets))
        left = [
            connection.scalar(select(func.count()).select_from(one)) for one in (studies, responses, events)
        ]
    assert left == [0, 0, 0]
