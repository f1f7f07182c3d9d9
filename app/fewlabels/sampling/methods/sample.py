"""The method `sample`: exactly so many distinct rows, each by a chance that follows its score."""

from fewlabels.sampling.distinct_rows import Preview, scored_batch
from fewlabels.sampling.method import SteeredMethod, Task
from fewlabels.sampling.passes.bounded import BoundedPass
from fewlabels.sampling.passes.sifting import Scorer
from fewlabels.sampling.request import Choice
from fewlabels.sampling.steering import Steering


class Sample(SteeredMethod):
    name = "sample"
    meaning = "safe even if the model is wrong"
    account = "drawn at random without replacement, with higher chances for more informative rows"

    def scorer(self, task: Task, steering: Steering) -> Scorer:
        return task.scorer(steering)

    def steer(self, task: Task, steering: Steering) -> Choice:
        seed, progress = task.seed(task.offer.withheld), task.meter.span(0.4, 0.9)
        scorer, sample = self.scorer(task, steering), steering.sample
        scores, offered = scorer.of_sample(steering), task.offer.among(sample.positions, sample.costs)
        return scored_batch(
            task.source,
            task.offer,
            scorer,
            Preview(scores[offered], sample.costs[offered], sample.weights[offered]),
            BoundedPass.where_known(task.source, task.offer, steering, scorer, scores, offered, progress),
            task.request,
            seed,
            progress,
            independent=not self.exact_size,
        )


METHOD = Sample()
