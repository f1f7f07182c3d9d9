import io
import sys
from importlib.metadata import version

import pytest

from fewlabels.cli.main import main


def output_of(monkeypatch, *arguments):
    """As Windows sets up output that is redirected."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "argv", ["fewlabels", *arguments])
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    with pytest.raises(SystemExit) as ended:
        main()
    assert not ended.value.code
    output.flush()
    return output.buffer.getvalue()


def test_version(monkeypatch):
    assert output_of(monkeypatch, "--version").decode() == f"fewlabels {version('fewlabels')}\n"


@pytest.mark.parametrize(("chosen", "written"), [("", "Δθ".encode()), ("cp1252", rb"\u0394\u03b8")])
def test_redirected_output_takes_any_letter(monkeypatch, tmp_path, chosen, written):
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    monkeypatch.setenv("FEWLABELS_CACHE_DIR", str(tmp_path))
    database = f"--database={tmp_path}/lab.db"
    output_of(monkeypatch, "token", "create", "Δθ", "--role=viewer", database)
    assert written in output_of(monkeypatch, "token", "list", database)
