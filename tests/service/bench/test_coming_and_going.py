"""People who join a study or leave it, and what becomes of their claims."""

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
