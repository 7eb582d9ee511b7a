from pathlib import Path

import pytest

import lacevm


@pytest.fixture(scope="session")
def root(request: pytest.FixtureRequest) -> Path:
    """The root of the repository."""
    return request.config.rootpath.parents[1]


@pytest.fixture(scope="session")
def story(root: Path) -> lacevm.Program:
    return lacevm.compile_file(root / "examples/story.conf")
