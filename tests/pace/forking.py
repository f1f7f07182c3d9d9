"""A `fewlabels` command as a process of its own, without the seconds that its imports take."""

import multiprocessing
import subprocess
from contextlib import chdir
from pathlib import Path

PRELOADED = "tests.pace.preloaded"


class Forked:
    """As much of `Popen` as a `Server` needs."""

    def __init__(self, arguments, environment, folder, log):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([PRELOADED])
        self._process = context.Process(target=_run, args=(arguments, environment, folder, log))
        # The fork server finds modules from the folder that it starts in.
        with chdir(Path(__file__).parents[2]):
            self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("fewlabels", timeout)
        return self.poll()


def _run(*arguments):
    # Imported here, since it changes the process that loads it.
    from tests.pace.preloaded import run

    run(*arguments)
