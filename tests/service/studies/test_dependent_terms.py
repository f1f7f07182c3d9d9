"""Terms that no measurement can tell apart are named when the study is made."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.lab import synthetic_table
from tests.shared_data import shared_file

pytestmark = pytest.mark.usefixtures("trusted_model")

SHORT = {"DMF": "d", "MeOH": "m", "water": "w"}


def with_shorthand():
    table = synthetic_table()
    return table[["x", "solvent"]].assign(short=table["solvent"].map(SHORT)), table["linear"]


def with_empty_cell(solvent="water"):
    table = synthetic_table()
    table["base"] = np.where((table["z"] > 2) & (table["solvent"] != solvent), "NaOH", "KOH")
    return table[["solvent", "base"]], table["linear"]


CROSSED = ["solvent", "base", {"interaction": ["solvent", "base"]}]


def unticked(lab, dataset):
    """The set-up page's columns that are not ticked, each with its caution."""
    page = lab.http.get(f"/datasets/{dataset['id']}/new-study").text
    boxes = re.findall(r'data-column="([^"]+)" *(checked)?[^>]*>(.*?)</label>', page, re.DOTALL)
    return {name: re.sub(r"<[^>]+>", "", words) for name, checked, words in boxes if not checked}


def test_a_name_and_its_shorthand(sqlite_lab):
    dataset = sqlite_lab.upload(with_shorthand()[0])
    [notice] = sqlite_lab.study(dataset).body["notices"]
    assert notice.startswith("short[m], short[w] cannot be estimated")
    assert "of 'short' follow from 'solvent'" in notice
    assert sqlite_lab.study(dataset, covariates=["x", "short"]).body["notices"] == []
    [(name, caution)] = unticked(sqlite_lab, dataset).items()
    assert (name, "follows from solvent" in caution) == ("short", True)


def test_an_empty_cell_until_an_append_fills_it(sqlite_lab):
    dataset = sqlite_lab.upload(with_empty_cell()[0])
    study = sqlite_lab.study(dataset, covariates=CROSSED)
    [notice] = study.body["notices"]
    assert notice.startswith("solvent[water]:base[NaOH] cannot be estimated")
    assert "no row with that combination" in notice
    sqlite_lab.http.post(f"/v1/datasets/{dataset['id']}/rows", content="id,solvent,base\nnew,water,NaOH\n")
    assert study.get()["notices"] == []


def test_an_empty_cell_of_the_reference_level(sqlite_lab):
    [notice] = sqlite_lab.study(sqlite_lab.upload(with_empty_cell("DMF")[0]), covariates=CROSSED).body[
        "notices"
    ]
    assert "some combinations of levels never occur" in notice


def test_the_page_unticks_the_coarser_column_and_a_change_of_units(sqlite_lab):
    table = synthetic_table()
    columns = {"wet": table["solvent"] == "water", "solvent": table["solvent"], "c": table["x"]}
    dataset = sqlite_lab.upload(pd.DataFrame(columns | {"f": 32 + 1.8 * table["x"]}))
    assert set(unticked(sqlite_lab, dataset)) == {"wet", "f"}


def test_columns_that_differ_only_in_a_later_chunk_are_no_duplicates(sqlite_lab):
    table = pd.DataFrame({"a": np.arange(66_000) % 7, "b": np.arange(66_000) % 7})
    table.loc[65_999, "b"] += 1
    dataset = sqlite_lab.upload(table.to_csv(index=False))
    assert (unticked(sqlite_lab, dataset), sqlite_lab.study(dataset).body["notices"]) == ({}, [])


def test_the_suzuki_reactions(sqlite_lab):
    dataset = sqlite_lab.upload(shared_file("suzuki.xlsx").read_bytes())
    assert "follows from Reactant_1_Name" in unticked(sqlite_lab, dataset)["Reactant_1_Short_Hand"]
    effects = [
        "Reactant_1_Name",
        "Reactant_2_Name",
        "Ligand_Short_Hand",
        "Reagent_1_Short_Hand",
        "Solvent_1_Short_Hand",
    ]
    notices = sqlite_lab.study(dataset, covariates=effects).body["notices"]
    [notice] = [notice for notice in notices if "cannot be estimated" in notice]
    assert "this term of 'Reactant_2_Name' follows from 'Reactant_1_Name'" in notice


def test_a_fit_advises_measuring_only_rows_that_exist(sqlite_lab):
    for (table, truth), covariates in ((with_shorthand(), None), (with_empty_cell(), CROSSED)):
        study = sqlite_lab.study(sqlite_lab.upload(table), truth=truth, covariates=covariates)
        study.measure(study.draw("pilot", 60, seed=1))
        assert [warning["message"] for warning in study.fit()["warnings"]] == study.body["notices"]

    table, truth = with_empty_cell()
    study = sqlite_lab.study(sqlite_lab.upload(table), truth=truth, covariates=CROSSED)
    study.measure(table.index[(table["solvent"] != "MeOH") | (table["base"] != "NaOH")][:60])
    [advice] = [one["message"] for one in study.fit()["warnings"] if "Measure such rows" in one["message"]]
    assert advice.startswith("solvent[MeOH]:base[NaOH] cannot be estimated")
