"""What the product makes of each family, beyond its mathematics: its measure, its options and its words."""

from dataclasses import dataclass, replace
from typing import Any

from fewlabels.measures.measure import Amount, Classes, Count, Measure, Number, YesNo


@dataclass(frozen=True)
class Entry:
    measure: Measure
    model: str
    # What exp(coefficient) is called, where it has a meaning.
    ratio: str | None
    # A pilot that gives a fit to steer by has so many rows a coefficient, and at least so many.
    pilot: tuple[int, int]
    # Those fields of a study that only some families take.
    options: tuple[str, ...] = ()
    # The usual way for a coefficient to have no finite estimate.
    separated: str = "a level with no events"
    # The family to offer when counts are overdispersed.
    wider: str | None = None


CATALOGUE = {
    "linear": Entry(
        Number("a measurement", "A yield, a strength, a mass"),
        "linear model",
        None,
        (3, 20),
        ("transform", "detection_limit"),
        "a level where every reading is under its limit",
    ),
    "logistic": Entry(
        YesNo("a yes or no", "Active or not, passed or failed"),
        "logistic model",
        "Odds ratio",
        (15, 50),
        ("labels", "trials"),
    ),
    "poisson": Entry(
        Count("a count", "Colonies, defects, visits"),
        "Poisson model",
        "Rate ratio",
        (10, 30),
        ("exposure",),
        wider="negative_binomial",
    ),
    "gamma": Entry(
        Amount("a skewed amount", "Always above 0: a cost, a duration"),
        "gamma model",
        "Ratio of means",
        (5, 30),
    ),
    "negative_binomial": Entry(
        Count("a clumped count", "Parasites on a host, reads of a gene"),
        "negative binomial model",
        "Rate ratio",
        (10, 40),
        ("exposure",),
    ),
    "multinomial": Entry(
        Classes("one of several classes", "A species, a grade, a topic"),
        "multinomial model",
        "Odds ratio",
        (10, 60),
        ("classes",),
        "a level in which some class never comes",
    ),
}
SUCCESSES = Count("a count out of a known number", "Seeds that sprout, of those sown")


def entry_of(model: Any) -> Entry:
    """For a model, or for anything else that has a model's fields, such as a study."""
    entry = CATALOGUE[model.family]
    if model.trials:
        return replace(entry, measure=SUCCESSES, pilot=(10, 30))
    if isinstance(entry.measure, Classes):
        return replace(entry, measure=replace(entry.measure, labels=tuple(model.classes or ())))
    return entry


def measure_of(model: Any) -> Measure:
    return entry_of(model).measure
