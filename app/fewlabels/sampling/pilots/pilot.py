"""A pilot: a simple or stratified random sample."""

from fewlabels.sampling.distinct_rows import simple_pilot
from fewlabels.sampling.method import Method, Task
from fewlabels.sampling.pilots.stratified import stratified_pilot
from fewlabels.sampling.request import Choice


class Pilot(Method):
    name = "pilot"
    meaning = "at random, for a first fit"

    def choose(self, task: Task) -> tuple[Choice, tuple[str, ...]]:
        source, offer, request = task.source, task.offer, task.request
        seed, progress = task.seed(offer.withheld), task.meter.span(0, 0.9)
        if request.stratify_by is None:
            return simple_pilot(source, offer, request, seed, progress), ()
        return stratified_pilot(source, offer, request, request.stratify_by, seed, progress), ()


PILOT = Pilot()
