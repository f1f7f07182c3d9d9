import io

import pandas as pd
import pytest
import statsmodels.formula.api as smf

from tests.lab import answer, ids_of, synthetic_table

TABLE = synthetic_table(300)


def test_unmeasured_rows_are_ranked_as_statsmodels_predicts_them(lab):
    study = lab.synthetic_study()
    pilot = ids_of(study.draw(size=40))
    study.measure(pilot)
    expected = smf.ols("linear ~ x + z + solvent", TABLE.loc[pilot]).fit().predict(TABLE.drop(pilot))
    answer(study.post("/exclusions", row_ids=[expected.idxmax()]), 200)
    expected = expected.drop(expected.idxmax())
    for order, best in (("high", expected.nlargest(5)), ("low", expected.nsmallest(5))):
        found = study.get("/ranking", order=order, limit=5)
        assert ids_of(found) == list(best.index) and found["total"] == 259
        assert [one["mean"] for one in found["items"]] == pytest.approx(best.to_numpy())

    sheet = lab.http.get(f"{study.path}/ranking/export?limit=5").content
    assert list(pd.read_csv(io.BytesIO(sheet))["row_id"]) == list(expected.nlargest(5).index)
    assert study.send_file(sheet).status_code == 422


def test_rows_of_an_unmeasured_level_are_counted_and_not_ranked(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure(study.draw(size=40, where={"solvent": ["DMF", "MeOH"]}))
    found = study.get("/ranking", limit=1000)
    assert all(one["covariates"]["solvent"] != "water" for one in found["items"])
    assert found["notices"][0].startswith(f"{sum(TABLE['solvent'] == 'water')} rows cannot be ranked")


def test_a_pool_that_is_all_measured_has_an_empty_ranking(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=30)
    study.measure(study.draw(size=30))
    assert study.get("/ranking")["items"] == []
