from tests.lab import answer, ids_of, synthetic_table


def test_studies_are_searched_ordered_by_waiting_work_and_archived(lab):
    def names(**query):
        return [study["name"] for study in lab.get("/v1/studies", **query)["items"]]

    dataset = lab.upload(synthetic_table()[["x"]], name="Plate 7")
    all_names = ["Löslichkeit", "Yield 100%", "Yield again", "Purity"]
    first, second, third, _ = (lab.study(dataset, name=name, response=f"{name[0]}_mg") for name in all_names)
    second.draw()
    answer(first.post("/exclusions", row_ids=ids_of(first.draw(size=1))), 200)
    assert names(order="waiting") == ["Yield 100%", "Löslichkeit", "Purity", "Yield again"]

    assert names(search="LOSL") == names(search="LÖSL") == names(search=first.id) == ["Löslichkeit"]
    assert names(search="again plate") == ["Yield again"]
    assert (names(search="%"), names(search="p_mg"), names(search="none")) == (["Yield 100%"], ["Purity"], [])
    page = lab.get("/v1/studies", search="yield", limit=1)
    assert (page["total"], lab.get(page["next"])["items"][0]["name"]) == (2, "Yield again")

    archived = answer(lab.http.patch(third.path, json={"archived": True}), 200)
    assert (archived["archived"], archived["revision"]) == (True, 0)
    assert (names(), names(archived=True)) == (all_names, ["Yield again"])
    assert "Yield again" not in names(archived=False)
    assert third.record("r1", 1.5)["accepted"] == 1
    assert not answer(lab.http.patch(third.path, json={"archived": False}), 200)["archived"]
    assert names(archived=True) == []
