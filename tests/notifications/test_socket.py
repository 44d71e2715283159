import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction
from websockets.exceptions import ConnectionClosed, InvalidStatus

from apps.accounts.grants import revoke
from apps.accounts.models import Grant, User
from apps.core import clock
from apps.notifications import push, socket
from apps.notifications.inboxes import deliver
from apps.notifications.models import Kind, Notification
from apps.notifications.presence import Screen, screens
from tests.cast import Caller, logged_in
from tests.processes import wait_until
from tests.sockets import listen

MADIGAN = "receiver:madigan"


@transaction.atomic
def tell(inbox, count=1, incident=None):
    said = {"kind": Kind.MESSAGE, "text": "Hello", "created_at": clock.now(), "incident": incident}
    deliver([Notification(inbox_id=inbox, **said) for _ in range(count)])


def numbers(screen, count):
    return [screen.notification()["seq"] for _ in range(count)]


def cookie_of(browser):
    return {"Cookie": f"sessionid={browser.session.session_key}"}


def is_refused(site, headers, **options):
    try:
        with listen(site, headers, **options):
            return False
    except InvalidStatus as refusal:
        return refusal.response.status_code == 403


def test_a_socket_replays_what_was_missed_then_carries_on(site, madigan):
    tell(MADIGAN, socket.BATCH + 5)

    with listen(site, madigan.headers, after=2) as screen:
        assert numbers(screen, socket.BATCH + 3) == list(range(3, socket.BATCH + 6))
        tell("receiver:st-clare")
        tell(MADIGAN)
        latest = screen.notification()

    assert latest == {"type": "notification", **madigan.inbox()[-1]}


def test_what_is_sent_by_many_while_a_socket_opens_arrives_once_and_in_order(site, madigan):
    def sender():
        for _ in range(10):
            tell(MADIGAN)
        connection.close()

    with ThreadPoolExecutor(4) as threads:
        sending = [threads.submit(sender) for _ in range(4)]
        with listen(site, madigan.headers) as screen:
            heard = numbers(screen, 40)
            assert [each.result() for each in sending] == [None] * 4
            tell(MADIGAN)
            heard += numbers(screen, 1)

    assert heard == list(range(1, 42))


def test_a_notification_whose_push_was_lost_still_arrives(site, madigan):
    with listen(site, madigan.headers) as screen:
        assert screen.frame() == {"type": "heartbeat", "healthy": True, "seq": 0}
        push.leave_to(lambda pushes: None)
        tell(MADIGAN, 2)

        assert numbers(screen, 2) == [1, 2]


def test_a_change_that_is_rolled_back_is_never_heard_and_leaves_no_gap(site, madigan):
    with listen(site, madigan.headers) as screen:
        with transaction.atomic():
            tell(MADIGAN, incident=1)
            transaction.set_rollback(True)
        tell(MADIGAN, incident=2)
        heard = screen.notification()

    assert (heard["seq"], heard["incident"]) == (1, 2)


def test_a_cursor_from_before_a_restore_hides_nothing_new(site, madigan):
    with listen(site, madigan.headers, after=900) as screen:
        tell(MADIGAN)

        assert numbers(screen, 1) == [1]


def test_an_invited_medic_hears_of_her_own_incident_alone(site, scene):
    Grant.objects.filter(name=scene.name).update(only_incident=2)

    with listen(site, scene.headers) as phone:
        tell("scene:thurston", incident=1)
        tell("scene:thurston", incident=2)

        assert phone.notification()["incident"] == 2


def test_a_socket_opens_only_for_an_inbox_and_only_from_our_own_pages(
    site, madigan, auditor, region
):
    nurse = cookie_of(logged_in(region, "receiver", "madigan"))

    assert not is_refused(site, nurse, origin=site.url)
    for origin in (f"https://127.0.0.1:{site.port}", "http://127.0.0.1", "null"):
        assert is_refused(site, nurse, origin=origin), origin
    for headers in (
        {},
        {"Authorization": "Bearer no"},
        {"Cookie": "sessionid=no"},
        auditor.headers,
        Caller(region, "family").headers,
    ):
        assert is_refused(site, headers), headers
    for after in ("-1", "one", "9" * 30):
        assert is_refused(site, madigan.headers, after=after), after


def reset_password(browser):
    user = User.objects.get()
    user.set_password("another long password")
    user.save()


@pytest.mark.parametrize(
    "end",
    [
        lambda browser: browser.post("/logout/"),
        lambda _: revoke(Grant.objects.all()),
        reset_password,
    ],
    ids=["logout", "revocation", "new password"],
)
def test_nothing_more_arrives_once_access_has_ended(site, region, end):
    browser = logged_in(region, "receiver", "madigan")
    with listen(site, cookie_of(browser)) as screen:
        screen.frame()
        end(browser)
        tell(MADIGAN)

        with pytest.raises(ConnectionClosed) as closed:
            screen.notification()

    assert closed.value.rcvd.code == socket.REVOKED


def test_a_revoked_token_is_closed_even_when_nothing_is_sent(site, madigan):
    with listen(site, madigan.headers) as screen:
        revoke(Grant.objects.all())

        with pytest.raises(ConnectionClosed):
            screen.notification()


def test_control_can_tell_a_muted_screen_from_one_that_will_ring(site, region):
    assert screens([MADIGAN]) == {MADIGAN: Screen.NONE}

    with listen(site, cookie_of(logged_in(region, "receiver", "madigan"))) as screen:
        for nonsense in ("", "[]", "[" * 2000, b"\xff", '{"sound": "no"}'):
            screen.socket.send(nonsense)
        wait_until(lambda: screens([MADIGAN])[MADIGAN] is Screen.MUTED)
        screen.socket.send(json.dumps({"sound": True}))
        wait_until(lambda: screens([MADIGAN])[MADIGAN] is Screen.READY)
