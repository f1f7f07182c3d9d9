"""A synthetic study that is part-way through, to look at before bringing one's own data."""

import numpy as np

from fewlabels.schemas.batches import NewBatch
from fewlabels.schemas.datasets import DatasetOptions
from fewlabels.schemas.measurements import MeasurementOptions, NewMeasurement, NewMeasurements
from fewlabels.schemas.questions import NewQuestion
from fewlabels.schemas.studies import NewStudy, Study
from fewlabels.service.base.callers import Caller
from fewlabels.service.base.context import Context
from fewlabels.service.batches.batches import get_batch
from fewlabels.service.batches.new_batches import create_batch
from fewlabels.service.datasets.datasets import create_dataset
from fewlabels.service.datasets.files import ReceivedFile, scratch_file
from fewlabels.service.measurements.measurements import post_measurements
from fewlabels.service.studies.studies import create_study
from fewlabels.tables import write_csv

DEMO = Caller(id="demo", name="demo", role="admin")
ROWS = 5000
SOLVENT_EFFECTS = {"DMF": 0.0, "MeCN": 3.5, "MeOH": -4.0, "THF": 1.0}
# Size, and how many of the items are measured.
ROUNDS = ((60, 60), (40, 40), (40, 15))


def create_demo(context: Context) -> Study:
    random = np.random.default_rng(7)
    row_ids = [f"R-{number:04}" for number in range(1, ROWS + 1)]
    temperature = random.normal(70, 12, ROWS).round(1)
    catalyst = random.lognormal(0.3, 0.5, ROWS).round(2)
    hours = random.integers(1, 13, ROWS)
    solvent = random.choice(list(SOLVENT_EFFECTS), ROWS, p=[0.55, 0.25, 0.15, 0.05])
    effect = np.array([SOLVENT_EFFECTS[name] for name in solvent])
    true_yield = 18 + 0.35 * temperature + 2.5 * catalyst + 0.8 * hours + effect
    yields = dict(zip(row_ids, random.normal(true_yield, 4).round(1).tolist(), strict=True))

    rows = zip(
        row_ids, temperature.tolist(), catalyst.tolist(), hours.tolist(), solvent.tolist(), strict=True
    )
    with scratch_file(context) as path:
        path.write_bytes(write_csv(["id", "temperature", "catalyst", "hours", "solvent"], list(rows)))
        dataset = create_dataset(
            context, DEMO, ReceivedFile(path), DatasetOptions(name="Synthetic reactions")
        )
    plan = NewStudy(
        dataset_id=str(dataset.id),
        family="linear",
        name="Synthetic reaction yield",
        response="yield",
        questions=[
            NewQuestion(name="high yields", kind="share", above=55, target_margin=0.04),
            NewQuestion(name="by solvent", kind="mean", by=["solvent"]),
        ],
        budget=300,
    )
    study = create_study(context, DEMO, plan)
    for seed, (size, done) in enumerate(ROUNDS):
        batch = create_batch(context, DEMO, study.id, NewBatch(size=size, seed=seed))
        drawn = get_batch(context, batch.id).items
        for start in range(0, done, 10):
            items = drawn[start : min(start + 10, done)]
            results = [NewMeasurement(row_id=item.row_id, value=yields[item.row_id]) for item in items]
            post_measurements(
                context, DEMO, study.id, NewMeasurements(measurements=results), MeasurementOptions()
            )
    return study
