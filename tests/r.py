"""Tests that compare with R skip without it, but never in CI."""

import os
import shutil

import pytest


def require_r():
    if not shutil.which("Rscript") and not os.environ.get("CI"):
        pytest.skip("R is not installed")
