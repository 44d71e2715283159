"""The region hears of a change at once, however it was made."""

import pytest

from tests.cast import Caller
from tests.sockets import listen

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _stopped():
    """The server keeps the real time."""


def hears_a_change(listener):
    frames = (listener.frame() for _ in range(5))
    return {"type": "changed", "incident": None} in frames


def test_a_hospital_on_no_sheet_hears_of_a_diversion_and_of_a_closure_in_an_incident(
    region, server
):
    control = Caller(region, "control", "st-peter", http=server.http)
    madigan = Caller(region, "receiver", "madigan", http=server.http)
    far = Caller(region, "receiver", "sacred-heart", http=server.http)
    crash = control.activate()

    for path, body in [
        ("hospitals/madigan/status/", {"status": "diverting"}),
        (f"{crash}outages/", {"reason": "Fire"}),
        (f"{crash}restorations/", {}),
    ]:
        with listen(server, far.headers) as listener:
            listener.frame()
            madigan.post(path, **body)
            assert hears_a_change(listener), path
