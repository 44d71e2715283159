import pytest

from tests.review.story import play_derailment


@pytest.fixture
def derailment(region, control, scene, madigan, st_clare, clock):
    return play_derailment(control, scene, madigan, st_clare, clock)
