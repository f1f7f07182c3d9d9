"""Single measurements: how many a second."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed.calls import Calls
from tests.servers import Server

TURNS, POSTS_A_TURN = 5, 100


def bare_server(server: Server) -> Server:
    command = [sys.executable, Path(__file__).with_name("bare_server.py")]
    return Server(server.folder / "bare", server.database_url, command=command)


def post_rates(server: Server, bare: Server, study: str, measurements: Iterator[dict]) -> tuple[float, float]:
    """Posts a second from one client: ours, and the bare route's. They take turns, to share any drift."""
    routes = [(Calls(server), f"{study}/measurements"), (Calls(bare), "/measurements")]
    seconds = [0.0, 0.0]
    for _ in range(TURNS):
        bodies = [{"measurements": [next(measurements)]} for _ in range(POSTS_A_TURN)]
        for number, (calls, path) in enumerate(routes):
            start = time.perf_counter()
            accepted = sum(calls.post(path, body)["accepted"] for body in bodies)
            seconds[number] += time.perf_counter() - start
            assert accepted == POSTS_A_TURN
    return TURNS * POSTS_A_TURN / seconds[0], TURNS * POSTS_A_TURN / seconds[1]
