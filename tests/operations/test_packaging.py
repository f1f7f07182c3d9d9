"""The package as others get it: the image's files, built into a wheel and run from elsewhere."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from fewlabels.service.base.settings import Settings
from tests.lab import Lab
from tests.luck import fixing
from tests.servers import Server

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder with the package in it. Its dependencies are this environment's."""
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for line in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE):
        for name in line.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", f"--target={site}"]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    shutil.rmtree(source)
    return site


def test_the_images_commands_run_the_loop_from_a_wheel(installed, postgres, tmp_path):
    health, start = map(json.loads, re.findall(r"CMD (\[.*\])$", DOCKERFILE, re.MULTILINE))
    token = "t" * 20
    server = Server(tmp_path, postgres.new_database(), command=start, admin_token=token)
    path = os.pathsep.join([str(installed / "bin"), str(Path(sys.executable).parent)])
    modules = os.pathsep.join([str(installed), str(fixing.FOLDER)])
    server.environment |= {"PYTHONPATH": modules, "PATH": path, "no_proxy": "*"}

    def run(*command):
        return subprocess.run(command, env=server.environment, cwd=tmp_path, capture_output=True, text=True)

    assert str(installed) in run("python", "-c", "import fewlabels; print(fewlabels.__file__)").stdout
    assert run(*health).returncode == 1
    with server, server.client(token) as http:
        assert run(*health).returncode == 0
        study = Lab(http).synthetic_study("poisson")
        for kind in ("pilot", "optimal"):
            study.measure(study.draw(kind))
        assert study.fit()["rows_measured"] == 60
        page = http.get(f"/studies/{study.id}").raise_for_status()
        assert http.get(re.search(r'href="(/static/[^"]+)"', page.text)[1]).status_code == 200
        web = ROOT / "app/fewlabels/web"
        for name in (one.relative_to(web) for one in web.rglob("*.*") if one.suffix != ".pyc"):
            assert (installed / "fewlabels/web" / name).is_file()
            is_public = name.suffix in (".js", ".css") or name.name == "icon.svg"
            assert http.get(f"/static/{name}").status_code == (200 if is_public else 404)


def test_releases_that_round_an_export_or_refuse_it_are_ruled_out():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    allowed = {one.name: one.specifier for one in map(Requirement, listed)}
    assert "3.2.0" not in allowed["xlsxwriter"] and "0.5.3" not in allowed["python-calamine"]


def test_the_compose_file_is_valid_and_has_no_default_secret():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema=vendor.compose-spec"]
    subprocess.run([*check, ROOT / "docker-compose.yml"], check=True)
    variables = [
        pair for service in COMPOSE["services"].values() for pair in service.get("environment", {}).items()
    ]
    secrets = [value for name, value in variables if name.endswith(("PASSWORD", "ADMIN_TOKEN"))]
    assert len(secrets) == 3 and all(re.fullmatch(r"\$\{\w+:\?.*\}", value) for value in secrets)
    assert re.findall(r"^USER (\w+)", DOCKERFILE, re.MULTILINE) == ["fewlabels"]
    assert not any(value for name, value in variables if name.startswith("AWS_"))


def test_compose_passes_on_every_setting_that_the_image_does_not_fix():
    service, worker = (COMPOSE["services"][name]["environment"] for name in ("service", "worker"))
    settings = {f"FEWLABELS_{name.upper()}" for name in Settings.model_fields}
    assert settings - service.keys() == {"FEWLABELS_HOST", "FEWLABELS_PORT", "FEWLABELS_CACHE_DIR"}
    assert "FORWARDED_ALLOW_IPS" in service and "AWS_SESSION_TOKEN" in service.keys() & worker.keys()
