"""People who join a study or leave it, and what becomes of their claims."""

import re

from fewlabels.service.access.tokens import list_tokens
from tests.lab import answer, ids_of, problem
from tests.service.bench.people import seen_by


def revoke(lead, name):
    """The first of that name that is live."""
    token = next(one for one in list_tokens(lead.lab.context) if one.name == name and not one.revoked_at)
    assert lead.lab.http.delete(f"/v1/tokens/{token.id}").status_code == 204


def test_names_that_look_alike_are_refused(lab):
    lead = seen_by(lab.synthetic_study(), "lead", "admin")

    def make(name):
        return lead.lab.http.post("/v1/tokens", json={"name": name, "role": "technician"})

    answer(make("Sam Roé"), 201)
    revoke(lead, "Sam Roé")
    for name in ("sam roé", "Sam  Roé", "Sam Roe\u0301"):
        assert "spell it 'Sam Roé'" in problem(make(name), 422, "invalid_request")["detail"]
    answer(make("Sam Roé"), 201)


def test_claims_end_with_a_persons_last_token(lab):
    study = lab.synthetic_study()
    study.draw(size=8)
    lead, ann, bo = seen_by(study, "lead", "admin"), seen_by(study, "Ann"), seen_by(study, "Bo")
    seen_by(study, "Ann", only=True)
    hers = [ann.claim(2), ann.claim(2, holder="Night shift"), lead.claim(2, holder="Ann")]
    ann.claim(2, holder="Bo")
    revoke(lead, "Ann")
    assert bo.claim(8)["items"] == []
    revoke(lead, "Ann")
    assert ids_of(bo.claim(8)) == [row_id for claim in hers for row_id in ids_of(claim)]


def test_a_released_claim_is_gone_and_not_forbidden(lab):
    study = lab.synthetic_study()
    study.draw(size=2)
    lead, ann = seen_by(study, "lead", "admin"), seen_by(study, "Ann", only=True)
    path = f"/v1/claims/{ann.claim()['id']}"
    assert lead.lab.http.delete(path).status_code == 204
    problem(ann.lab.http.post(f"{path}/renewal", json={}), 404, "not_found")
    problem(ann.lab.http.delete(path), 404, "not_found")


def test_a_scanned_row_is_held_and_a_bench_is_sent_only_what_changed(lab):
    study = lab.synthetic_study(second_share=1)
    rows = ids_of(study.draw(size=3))
    ann, bo = seen_by(study, "Ann", only=True), seen_by(study, "Bo")
    bench, stamps = f"/studies/{study.id}/bench", dict.fromkeys(rows, "")

    def scan(person, row_id):
        return ids_of(answer(person.lab.http.post(f"{bench}/claims", json={"row_id": row_id}), 200))

    def changed():
        lines = ann.lab.http.post(f"{bench}/changes", json={"stamps": stamps}).text
        found = dict(re.findall(r'data-row="(.+?)".+?data-stamp="(.*?)"', lines, re.DOTALL))
        stamps.update(found)
        return list(found)

    assert (changed(), changed()) == (rows, [])
    assert (scan(bo, rows[2]), scan(ann, rows[2]), changed()) == ([rows[2]], [], [rows[2]])
    bo.record(rows[2], 5)
    assert (changed(), scan(bo, rows[2]), scan(ann, rows[2])) == ([rows[2]], [], [rows[2]])
    assert ids_of(bo.claim(3)) == rows[:2]
