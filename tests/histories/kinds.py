"""Kinds of history: lists of the operations of `Bench`, which each repetition follows with its own luck."""

from dataclasses import dataclass, field, replace

import numpy as np


@dataclass(frozen=True)
class Kind:
    # Each step is a method's name and its arguments: "abandon sample 0.5".
    steps: tuple[str, ...]
    family: str = "linear"
    # The warning that every fit must give. Without one, no fit may have an excuse that it does not need.
    warns: str | None = None
    fields: dict = field(default_factory=dict)
    # Whether it is the fit of the response that is added on the way that is judged.
    of_second: bool = False


def kind(steps, **options):
    return Kind(tuple(steps.split(", ")), **options)


PRICED = {"cost": "price", "cost_budget": 450}
WRITTEN = {
    "tidy": kind("batch pilot, batch sample, batch sample"),
    "every random method": kind("batch stratified, batch osumc, batch poisson, batch sample"),
    "assisted batches": kind("batch pilot, batch assisted, batch assisted"),
    "assisted, abandoned and restored": kind(
        "exclude, batch pilot, abandon assisted, restore, append, batch assisted 200"
    ),
    "assisted, yes or no": kind("batch pilot 150, fail assisted, batch assisted", family="logistic"),
    "abandoned batches": kind("batch pilot, abandon sample, abandon poisson 0.3, batch sample"),
    "failures": kind("spoil, fail pilot, fail sample, batch sample"),
    "retractions": kind("batch pilot, batch sample, retract 20, batch sample, retract"),
    "excluded for good": kind("batch pilot, exclude, batch sample, batch sample"),
    "restored, not reached": kind("exclude, batch pilot, batch sample, restore", warns="unreached_rows"),
    "restored, then drawn": kind("exclude, batch pilot, batch sample, restore, batch sample 200"),
    "excluded after the pilot": kind("batch pilot 150, exclude, batch sample, restore"),
    "measured rows excluded and restored": kind("batch pilot, exclude_measured, batch sample 200, restore"),
    "design cancelled": kind("batch pilot, draw design 300, batch sample, cancel", warns="unreached_rows"),
    "design cancelled, then drawn": kind(
        "batch pilot, draw design 300, batch sample, cancel, batch sample 200"
    ),
    "design pending from the start": kind("draw design 300, batch pilot, cancel, batch sample 200"),
    "sample cancelled late": kind(
        "batch pilot, draw sample 900, batch sample 200, cancel", warns="unreached_rows"
    ),
    "small sample cancelled late": kind("batch pilot, draw sample 150, batch sample 200, cancel"),
    "sample half done, cancelled late": kind("draw sample 600, measure 0.2, batch sample 200, cancel"),
    "batches finished out of order": kind("draw pilot, draw sample, draw osumc, measure, measure, measure"),
    "osumc after a cancelled batch": kind("batch pilot, abandon sample 0 600, batch osumc 200"),
    "appended, not reached": kind("batch pilot, batch sample, append", warns="appended_rows"),
    "appended, then drawn": kind("batch pilot, batch sample, append, batch sample 200"),
    "old results, then drawn": kind("pick_by_high_response 150, batch pilot, batch sample, batch osumc"),
    "design, then drawn": kind("batch design, batch pilot, batch sample"),
    "design after the pilot": kind("batch pilot, batch design, batch sample"),
    "filtered, not reached": kind("filtered pilot, filtered sample", warns="unreached_rows"),
    "filtered, then drawn": kind("filtered pilot, filtered osumc shelf, filtered sample, batch sample"),
    "chosen strata": kind("strata 70 30 0, strata 10 20 70, batch sample"),
    "too dear": kind("batch pilot, batch sample", warns="unreached_rows", fields=PRICED),
    "too dear, then afforded": kind("batch pilot, lift_budget, batch sample 250", fields=PRICED),
    "model enriched": kind("batch pilot, batch sample, remodel richer, batch sample"),
    "model impoverished": kind("batch pilot, batch osumc, remodel poorer, batch sample"),
    "model narrowed": kind("batch pilot, draw sample, measure 0.5, remodel narrower, measure, batch sample"),
    "model narrowed for a while": kind("batch pilot 150, remodel narrower, batch sample, remodel first"),
    "model widened at the end": kind("remodel narrower, batch pilot 150, batch sample, remodel first"),
    "model widened, then drawn": kind("remodel narrower, batch pilot, remodel richer, batch sample 250"),
    "yes or no, restored": kind("exclude, batch pilot 150, restore, batch sample 300", family="logistic"),
    "counts, design cancelled": kind(
        "batch pilot, draw design 300, batch sample, cancel, batch sample 200", family="poisson"
    ),
}

SECOND = {"of_second": True}
WITH_RESPONSES = {
    "second response from the start": kind("respond, batch pilot, batch sample, batch poisson", **SECOND),
    "second response, no requeue": kind("batch pilot, batch sample 250, respond, batch sample 250", **SECOND),
    "second response, requeued": kind("batch pilot, batch sample, respond, requeue, batch sample", **SECOND),
    "second response, requeued late and in part": kind(
        "batch pilot, batch sample 250, respond richer, batch sample 150, requeue 0.4", **SECOND
    ),
    "second response, added mid-batch": kind(
        "batch pilot, draw sample 300, measure 0.5, respond poorer first, measure, batch sample", **SECOND
    ),
    "second response, by osumc": kind("batch pilot 400, respond first second, batch osumc 300", **SECOND),
    "second response fails alone": kind(
        "spoil_second, respond, fail_second pilot, fail_second sample, batch sample", **SECOND
    ),
    "second response after design": kind(
        "batch design 300, respond, batch pilot, batch sample", warns="unreached_rows", **SECOND
    ),
    "second response after design, requeued": kind(
        "batch design 300, respond, batch pilot, batch sample, requeue", **SECOND
    ),
    "second response, wider pool": kind(
        "remodel narrower, batch pilot, respond, requeue, batch sample 250", **SECOND
    ),
    "second response, drawn by a narrower first": kind(
        "remodel narrower, respond first first, batch pilot, batch sample", **SECOND
    ),
    "second response, narrower pool": kind(
        "batch pilot, respond, requeue, remodel_second narrower, batch sample 200", **SECOND
    ),
    "first response, drawn for the second": kind(
        "batch pilot, respond richer second, requeue, batch sample 200"
    ),
    "first response failed, second waiting": kind("respond, fail_first_early, batch sample 250, measure"),
}

# What a random history is made of. A pair is a step and, some steps later, its sequel.
EPISODES = [
    *((f"batch {method}",) for method in ("pilot", "stratified", "sample", "poisson", "osumc", "design 40")),
    ("abandon sample",),
    ("abandon pilot 0.3",),
    ("abandon design 0",),
    ("fail sample",),
    ("spoil",),
    ("retract",),
    ("append",),
    ("pick_by_high_response 20",),
    ("exclude",),
    ("exclude", "restore"),
    ("exclude site=='b'", "restore"),
    ("exclude_measured", "restore"),
    ("draw design 200", "cancel"),
    ("draw sample 300", "cancel"),
    ("draw poisson", "measure 1 0"),
]

REMODELLINGS = [
    ("remodel narrower",),
    ("remodel narrower", "remodel richer"),
    ("remodel poorer", "remodel narrower", "remodel first"),
]


def random_kind(seed, *certain):
    """A pilot, four episodes that may overlap, any `certain` ones, and a last random batch."""
    random = np.random.default_rng([seed, 5])
    timed = []
    for episode in [*(EPISODES[at] for at in random.choice(len(EPISODES), 4, replace=False)), *certain]:
        timed += zip(np.sort(random.random(len(episode))), episode, strict=True)
    steps = ("batch pilot", *(step for _, step in sorted(timed)), "batch sample 200")
    steps = tuple(sorted(steps, key=lambda step: step != "spoil"))
    return Kind(steps, family=("linear", "linear", "logistic", "poisson")[seed % 4])


KINDS = WRITTEN | {f"random {seed}": random_kind(seed) for seed in range(14)}
KINDS |= {f"random {seed} with models": random_kind(seed, REMODELLINGS[seed % 3]) for seed in range(20, 26)}
KINDS |= WITH_RESPONSES
ADDITIONS = [("respond",), ("respond richer", "requeue"), ("respond poorer second", "requeue 0.5")]
KINDS |= {
    f"random {seed} with responses": replace(random_kind(seed, ADDITIONS[seed % 3]), of_second=seed % 6 < 5)
    for seed in range(30, 36)
}
