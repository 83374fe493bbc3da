import subprocess
from types import SimpleNamespace

import pytest

import release_story
import warm
from conftest import _once


@pytest.fixture(scope="session")
def story(tmp_path_factory):
    """The three builds, by day. Don't change their files."""
    return _once("release_story", tmp_path_factory, release_story.publish_all)


@pytest.fixture
def warm_replays(monkeypatch):
    """`verify` starts its dbt from the warm server. The tutorial's test starts a new Python."""

    def run(command, cwd, env, stderr, **_):
        return warm.run(command[1:], cwd, env, stderr)

    stand_in = SimpleNamespace(**vars(subprocess) | {"run": run})
    monkeypatch.setattr("property_indices.releases.replay.subprocess", stand_in)
