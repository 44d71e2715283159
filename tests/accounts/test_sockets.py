import pytest
from django.conf import settings
from websockets.exceptions import InvalidStatus

from tests.accounts.devices import enter_code, log_in, set_up_app
from tests.cast import make_user
from tests.sockets import listen

pytestmark = pytest.mark.slow


def test_a_password_alone_opens_no_socket(region, server):
    name = make_user(region, "control", "st-peter").name
    _, codes = set_up_app(log_in(name))
    browser = log_in(name)

    def cookie():
        return {"Cookie": f"{settings.SESSION_COOKIE_NAME}={browser.session.session_key}"}

    with pytest.raises(InvalidStatus), listen(server, cookie()):
        pass
    enter_code(browser, codes[0])
    with listen(server, cookie()) as listener:
        assert listener.frame()["type"] == "heartbeat"
