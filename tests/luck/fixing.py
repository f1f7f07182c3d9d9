"""A pytest plugin: no test passes or fails by luck."""

import hashlib
import importlib
import os
import random
import tempfile
from pathlib import Path

import hypothesis
import numpy as np
import pytest

import fewlabels
from tests.luck.sitecustomize import VARIABLE

FOLDER = Path(__file__).parent

hypothesis.settings.register_profile(
    "same luck",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("same luck")


def pytest_configure(config):
    folder = tempfile.TemporaryDirectory(prefix="luck", ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    os.environ[VARIABLE] = folder.name
    _begin("")
    # The order of sets. A worker and its servers differ in it, so an answer that depends on it still shows.
    os.environ["PYTHONHASHSEED"] = "2" if hasattr(config, "workerinput") else "1"


def pytest_collection_finish(session):
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(FOLDER), os.environ.get("PYTHONPATH")]))
    if any(hypothesis.is_hypothesis_test(item.function) for item in session.items):
        # Hypothesis takes constants from the modules that are loaded, which would depend on earlier tests.
        package = Path(fewlabels.__file__).parent
        for path in sorted(package.rglob("[!_]*.py")):
            importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    _begin(hashlib.sha256(item.nodeid.encode()).hexdigest()[:16])
    random.seed(0)
    np.random.seed(0)


@pytest.fixture
def real_luck():
    """For a test of the chance itself."""
    _begin("")


def _begin(test):
    # Renamed into place, since a server may be reading it.
    partial = Path(os.environ[VARIABLE], "next")
    partial.write_text(test)
    partial.replace(partial.with_name("test"))
