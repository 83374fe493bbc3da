"""Run commands: `invoke` in this process, `propindex` in a warm one, and `run` as a user does."""

import os
import subprocess

from click.testing import CliRunner

import warm
from property_indices.cli import main

ENVIRONMENT = os.environ | warm.LIBRARY


def invoke(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def run(command, cwd, code=0, env=ENVIRONMENT):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    return expect(done, code)


def propindex(cwd, *arguments, code=0, env=ENVIRONMENT):
    return expect(warm.run(["propindex", *arguments], cwd, env), code)


def expect(done, code=0):
    assert done.returncode == code, (done.stdout + done.stderr)[-6000:]
    return done
