import pytest

from tests.boards.conftest import medic, nurse, wall  # noqa: F401


@pytest.fixture(autouse=True)
def _stopped(clock):
    """Every story here begins at 07:33 on December 18."""
