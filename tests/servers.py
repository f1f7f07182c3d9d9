"""Real servers for tests and benchmarks: Fewlabels as its own process, and Postgres."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx

from tests.pace.forking import Forked

FEWLABELS = [sys.executable, "-m", "fewlabels"]
SERVE = [*FEWLABELS, "serve"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def environment(**settings):
    """This process's environment, with these Fewlabels settings and no others."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FEWLABELS_")}
    # Compiling the source anew would double the time that each server takes to start.
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)
    return inherited | {f"FEWLABELS_{name.upper()}": str(value) for name, value in settings.items()}


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Still not true after {seconds} s"
        time.sleep(0.02)
    return result


class Server:
    """`fewlabels serve` on loopback. Keyword arguments are settings.

    In a test it is forked from a process that has done the imports, unless it is given a `command`.
    """

    def __init__(self, folder, database_url=None, command=None, **settings):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.command = command
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self.database_url = database_url or f"sqlite:///{self.folder}/fewlabels.db"
        self.environment = environment(
            port=port, database_url=self.database_url, cache_dir=self.folder / "cache", **settings
        )
        self.log = self.folder / "server.log"
        self.process = None

    def start(self):
        with self.log.open("ab") as log:
            if self.command is None and "PYTEST_CURRENT_TEST" in os.environ:
                self.process = Forked(["serve"], self.environment, self.folder, self.log)
            else:
                self.process = subprocess.Popen(
                    self.command or SERVE,
                    env=self.environment,
                    cwd=self.folder,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
        try:
            wait_until(self._is_ready)
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self):
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(20)
        self.kill()

    def kill(self):
        """kill -9, workers included."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    def client(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=300, trust_env=False)

    def run(self, *arguments):
        """Run a command with this server's settings."""
        return subprocess.run(
            [*FEWLABELS, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )

    def _is_ready(self):
        assert self.process.poll() is None, self.log.read_text()
        with (
            suppress(OSError),
            socket.create_connection(("127.0.0.1", httpx.URL(self.url).port)),
            self.client() as http,
            suppress(httpx.TransportError),
        ):
            return http.get("/healthz").is_success
        return False

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
