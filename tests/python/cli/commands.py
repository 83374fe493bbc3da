"""Run `propindex`: in this process where no build is involved, else as a user does."""

import os
import subprocess
import sys

from click.testing import CliRunner

from builds import ROOT
from property_indices.cli import main

ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT / "python_models")}


def invoke(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def run(command, cwd, code=0, env=ENVIRONMENT):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == code, (done.stdout + done.stderr)[-6000:]
    return done


def propindex(cwd, *arguments, **options):
    return run([sys.executable, "-m", "property_indices", *arguments], cwd, **options)
