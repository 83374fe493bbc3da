import pytest

import release_story
from conftest import _once


@pytest.fixture(scope="session")
def story(tmp_path_factory):
    """The three builds, by day. Don't change their files."""
    return _once("release_story", tmp_path_factory, release_story.publish_all)
