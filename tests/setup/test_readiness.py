import pytest

from apps.notifications.models import Notification
from apps.notifications.presence import note_screens
from apps.setup.actions.communications import Silencer
from tests import cast
from tests.setup.forms import Visitor

READINESS = "/setup/readiness/"


@pytest.fixture
def capital(region):
    return cast.Caller(region, "receiver", "capital")


def send_test(admin):
    return admin.open(READINESS).press("Send a communications test")


def ringing():
    tests = Notification.objects.open().filter(incident=None, alarm=True)
    return sorted(tests.values_list("inbox", flat=True))


def test_it_tells_a_screen_with_sound_from_a_muted_one_and_one_that_has_gone(admin, clock):
    note_screens({"control:good-sam": True})
    clock.advance(minutes=5)
    note_screens({"receiver:capital": True, "receiver:st-peter": False})

    text = admin.open(READINESS).text

    assert "with sound 1 of 5" in text
    assert "Capital ✓ On, with sound" in text
    assert "St. Peter Sound off" in text
    assert "Good Samaritan control Off for 5 min" in text
    assert "Harborview control Never connected" in text


def test_an_inventory_ages_until_the_department_says_that_it_is_current(admin, region, clock):
    nurse = Visitor(cast.logged_in(region, "receiver", "capital"))
    counts = {"inventory_red": 0, "inventory_yellow": 0, "inventory_green": 0}
    nurse.open("/setup/department/").press("Save", **counts)
    clock.advance(hours=30)
    assert "0 R 0 Y 0 G 30 h old" in admin.open(READINESS).text
    assert "under a day old 0 of 2" in admin.open(READINESS).text

    nurse.open("/setup/department/").press("Save")

    assert "under a day old 1 of 2" in admin.open(READINESS).text


def test_a_communications_test_shows_who_answered_and_how_fast(admin, capital, madigan, clock):
    send_test(admin)
    clock.advance(seconds=42)
    capital.acknowledge_all()

    text = admin.open(READINESS).text

    assert f"✓ In 42 s {capital.name}" in text
    assert "1 of 5" in text
    assert madigan.inbox() == []


def test_a_double_click_sends_one_test_and_a_later_test_replaces_it(admin, capital, clock):
    send_test(admin)
    send_test(admin)
    assert len(capital.inbox()) == 1

    clock.advance(minutes=1)
    page = send_test(admin)

    assert len(capital.inbox()) == 2
    assert ringing().count("receiver:capital") == 1
    assert "0 of 5 answered" in page.text


def test_an_unanswered_test_stops_ringing_after_a_quarter_of_an_hour(admin, clock):
    send_test(admin)
    clock.advance(minutes=14)
    Silencer()()
    assert len(ringing()) == 5

    clock.advance(minutes=1)
    Silencer()()

    assert ringing() == []
    assert admin.open(READINESS).text.count("No answer") == 5


def test_a_test_gives_way_to_an_incident(admin, control, clock):
    send_test(admin)
    control.activate()
    clock.advance(seconds=10)
    Silencer()()

    assert not {"control:st-peter", "receiver:st-peter"} & set(ringing())
    assert "An incident is open" in send_test(admin).text
