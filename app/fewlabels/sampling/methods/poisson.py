"""The method `poisson`: the chances of `sample`, with each row drawn independently of the others."""

from fewlabels.sampling.methods.sample import Sample


class Poisson(Sample):
    name = "poisson"
    meaning = "each row by its own chance"
    account = (
        "drawn by Poisson sampling, each row by its own chance, which was higher for more informative rows"
    )
    exact_size = False


METHOD = Poisson()
