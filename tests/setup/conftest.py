import pytest

from tests import cast
from tests.setup.forms import Visitor


@pytest.fixture
def admin(region):
    """Thurston's administrator. St. Peter and Capital are hers."""
    return Visitor(cast.logged_in(region, "admin"))


@pytest.fixture
def king(region):
    """The next region over, which owns Harborview and Overlake."""
    return cast.make_region("king", "king-county", ["harborview"], "King")
