"""The method `sample`: exactly so many distinct rows, each by a chance that follows its score."""

from fewlabels.drawing.distinct_rows import scored_batch
from fewlabels.drawing.method import SteeredMethod, Task
from fewlabels.drawing.passes.sifting import Scorer
from fewlabels.drawing.request import Choice
from fewlabels.drawing.steering import Steering


class Sample(SteeredMethod):
    name = "sample"
    meaning = "safe even if the model is wrong"
    account = "drawn at random without replacement, with higher chances for more informative rows"

    def scorer(self, task: Task, steering: Steering) -> Scorer:
        return task.scorer(steering)

    def steer(self, task: Task, steering: Steering) -> Choice:
        seed, progress = task.seed(task.offer.withheld), task.meter.span(0.4, 0.9)
        return scored_batch(
            task.source,
            task.offer,
            steering,
            self.scorer(task, steering),
            task.request,
            seed,
            progress,
            independent=not self.exact_size,
        )


METHOD = Sample()
