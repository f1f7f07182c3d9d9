"""A batch says when it spends its measurements on few distinct rows."""

import numpy as np
import pandas as pd
import pytest

from tests.lab import synthetic_table

pytestmark = pytest.mark.usefixtures("trusted_model")


def test_a_design_on_copies_of_compounds_says_how_few_they_are(sqlite_lab):
    compounds = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 3)).round(3), columns=["a", "b", "c"])
    study = sqlite_lab.study(sqlite_lab.upload(pd.concat([compounds] * 20).to_csv(index=False)))
    batch = study.draw("optimal", 40, method="design")
    distinct = len({tuple(item["covariates"].values()) for item in batch["items"]})
    assert distinct <= 10
    [notice] = batch["notices"]
    assert f"The 40 rows of this batch have only {distinct} distinct sets of covariates" in notice
    assert study.draw("optimal", 40, seed=1)["notices"] == []


def test_repeats_in_a_model_of_levels_alone_are_not_news(sqlite_lab):
    study = sqlite_lab.study(sqlite_lab.upload(synthetic_table()[["solvent"]]))
    assert study.draw("optimal", 40, method="design")["notices"] == []
