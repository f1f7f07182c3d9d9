import pytest

from fewlabels.schemas.fits import EstimatorOptions
from fewlabels.service.fits import fits
from fewlabels.service.fits.past_fits import MOST_FITS, error_history, fit_history, milestones

pytestmark = pytest.mark.usefixtures("trusted_model")


def history(study, **options):
    return fit_history(study.lab.context, study.id, EstimatorOptions(**options))


def test_each_fit_is_the_one_that_its_revision_had(lab):
    study = lab.synthetic_study()
    assert history(study) == []
    study.measure(["r0", "r1"])
    assert history(study) == []
    for _ in range(3):
        study.measure(study.draw(size=20))
    found = history(study, estimator="weighted")
    assert [(fit.revision, fit.rows_measured) for fit in found] == [(2, 22), (3, 42), (4, 62)]
    for fit in found:
        whole = study.fit(revision=fit.revision, estimator="weighted")
        assert fit.model_dump() == whole | {"covariance": []}


def test_a_new_revision_costs_one_fit_and_no_room_in_the_caches(sqlite_lab, monkeypatch):
    study, context = sqlite_lab.synthetic_study(), sqlite_lab.context
    study.measure(study.draw(size=20))
    for row_id in [item["row_id"] for item in study.draw(size=40)["items"]]:
        study.measure([row_id])
    before = len(context.fits._results), len(context.memo._results)
    assert len(history(study)) == MOST_FITS
    assert len(context.fits._results) <= before[0] + 1
    assert len(context.memo._results) == before[1] + 3  # The two batches, and the history.

    study.measure(study.draw(size=1))
    estimate, calls = fits.estimate, []
    monkeypatch.setattr(fits, "estimate", lambda *args, **kw: calls.append(1) or estimate(*args, **kw))
    assert history(study)[-1].revision == 42
    assert len(calls) == 1


@pytest.mark.parametrize("sizes", [[1] * 700, [200, *[1] * 300, 500, *[3] * 100], [96] * 200])
def test_milestones_only_ever_add_the_latest(sizes):
    numbered, chosen = list(enumerate(sizes, 1)), []
    for latest in range(10, len(sizes) + 1):
        previous, chosen = chosen, milestones(numbered[:latest], fewest_events=10)
        assert chosen[-1] == latest and len(chosen) <= MOST_FITS and chosen == sorted(chosen)
        assert set(chosen) - set(previous) == {latest} or not previous


def test_milestones_keep_a_whole_batch_among_single_readings():
    assert {1, 302} <= set(milestones(list(enumerate([200, *[1] * 300, 500, *[1] * 300], 1)), 10))


def test_revisions_without_a_weighted_fit_are_left_out(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    study.measure([f"r{number}" for number in range(20)])
    study.measure(study.draw(size=20))
    assert [fit.revision for fit in history(study)] == [1, 2]
    assert [fit.revision for fit in history(study, estimator="weighted")] == [2]


def test_a_plot_has_the_errors_of_past_fits_and_fewer_where_fits_are_slow(sqlite_lab, monkeypatch):
    study, asked = sqlite_lab.synthetic_study(), (sqlite_lab.context, EstimatorOptions())
    for _ in range(8):
        study.measure(study.draw(size=12))
    fits, errors = (find(asked[0], study.id, asked[1]) for find in (fit_history, error_history))
    assert len(errors) == 8
    for fit, past in zip(fits, errors, strict=True):
        assert past.std_errors == pytest.approx({one.term: one.std_error for one in fit.coefficients})
    monkeypatch.setattr("fewlabels.service.snapshots.jobs.EVENT_SECONDS", 1)
    few = error_history(asked[0], study.id, asked[1])
    assert len(few) == 4 and (few[0], few[-1]) == (errors[0], errors[-1])
