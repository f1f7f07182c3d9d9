"""What the fork server loads once for all the commands that it runs."""

import gc
import multiprocessing
import os
import sys

import psycopg  # noqa: F401
import uvicorn._subprocess

import fewlabels.cli.local.serve
import fewlabels.web.app  # noqa: F401
from fewlabels.cli.main import main
from fewlabels.web.shared.pages import templates

for name in templates.list_templates(["html", "svg"]):
    templates.get_template(name)
# A server's workers are forked in their turn.
uvicorn._subprocess.spawn = multiprocessing.get_context("fork")
gc.freeze()


def run(arguments, environment, folder, log):
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    with log.open("ab") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    sys.argv = ["fewlabels", *arguments]
    main()
