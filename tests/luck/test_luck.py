from tests.lab import Lab, ids_of
from tests.servers import Server


def test_a_server_and_this_process_share_one_run_of_seeds(sqlite_lab, tmp_path):
    with Server(tmp_path / "server") as server, server.client() as http:
        studies = [lab.synthetic_study() for lab in (Lab(http), sqlite_lab)]
        assert [study.draw(size=5)["seed"] for study in studies * 2] == [1, 2, 3, 4]


def test_real_seeds_differ_and_each_repeats_its_batch(lab, real_luck):
    first, second, third = (lab.synthetic_study() for _ in range(3))
    one, other = first.draw(), second.draw()
    assert ids_of(one) != ids_of(other)
    assert 2**24 < max(one["seed"], other["seed"]) < 2**53
    assert lab.get(f"/v1/batches/{one['id']}")["seed"] == one["seed"]
    assert ids_of(third.draw(seed=one["seed"])) == ids_of(one)
