"""A board that asks again is sent nothing if nothing has changed, and is never left behind."""

import pytest

from apps.boards import chart, rows
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.incidents.queries.sheet import Sheet
from apps.notifications import addresses
from apps.notifications.presence import Screen, note_screens, screens
from apps.regions.models import Hospital
from tests.boards.conftest import words_of

MADIGAN = addresses.receiver("madigan")


class Board:
    def __init__(self, person, path):
        self.client, self.path = person.client, f"/{path}"
        self.tag = self.ask()["ETag"]

    def ask(self, **headers):
        headers |= {"HX-Request": "true", "X-Refresh": "true"}
        return self.client.get(self.path, headers=headers)

    def again(self, **headers):
        return self.ask(**{"If-None-Match": self.tag} | headers)


def test_each_board_is_sent_nothing_until_something_changes(crash, control, nurse, medic, wall):
    pages = [(nurse, crash), (medic, crash), (wall, "receiving/"), (nurse, ""), (wall, "alarms/")]
    boards = [Board(*each) for each in pages]
    assert {(each.again().status_code, each.again().content) for each in boards} == {(304, b"")}

    control.send(crash, "red", unit="Medic 4", requested="madigan")

    assert {each.again().status_code for each in boards} == {200}
    assert all("Medic 4" in words_of(each.again()) for each in boards[:3])


def test_words_that_depend_on_the_time_alone_still_advance(crash, control, wall, clock):
    minutes = control.send(crash, "red", requested="madigan")["eta_minutes"]
    board = Board(wall, "receiving/")

    clock.traveller.shift(9)
    assert board.again().status_code == 304
    clock.traveller.shift(51)
    assert f"{minutes - 1} min" in words_of(board.again())


def test_a_tag_from_the_future_is_not_trusted(crash, nurse, clock):
    board = Board(nurse, crash)
    clock.traveller.shift(-600)
    assert board.again().status_code == 200


def test_a_closure_that_needs_no_incident_is_drawn_at_once(wall, madigan):
    for status in ("closed", "open"):
        board = Board(wall, "receiving/")
        madigan.post("hospitals/madigan/status/", status=status, reason="Flooded")
        assert ("Flooded" in words_of(board.again())) == (status == "closed")


def test_a_call_that_someone_takes_is_drawn_at_once(crash, control, nurse):
    board = Board(nurse, crash)
    madigan = Hospital.objects.get(pk="madigan")
    actions.take_call(control.actor, Incident.objects.get(), hospital=madigan)
    assert board.again().status_code == 200


def test_control_sees_a_screen_come_on_at_once(crash, nurse):
    board = Board(nurse, crash)
    note_screens({MADIGAN: True})
    assert "Screen on" in words_of(board.again())


def test_a_screen_with_no_socket_is_seen_though_it_is_sent_nothing(crash, wall, clock):
    note_screens({MADIGAN: True})
    board = Board(wall, "receiving/")

    clock.traveller.shift(9)
    assert board.again(**{"X-Sound": "on"}).status_code == 304
    clock.traveller.shift(9)
    assert screens([MADIGAN]) == {MADIGAN: Screen.READY}


def test_a_tag_serves_only_its_own_login_and_page(crash, nurse, medic):
    board = Board(nurse, crash)
    for other in (Board(medic, crash), Board(nurse, "")):
        assert other.again(**{"If-None-Match": board.tag}).status_code == 200

    nurse.client.logout()
    assert board.again().status_code == 401


@pytest.mark.parametrize("tag", ["*", '"', '"1-"', f'"{"9" * 5000}-a"', '"\u00b2-a"'])
def test_a_tag_that_we_never_gave_gets_the_whole_board(crash, nurse, tag):
    assert Board(nurse, crash).again(**{"If-None-Match": tag}).status_code == 200


def test_a_redraw_that_crosses_a_change_of_role_does_not_log_the_browser_out(crash, nurse):
    board = Board(nurse, crash)
    nurse.client.session.cycle_key()  # As the answer to another request has just done.

    late = board.again()

    assert (late.status_code, "sessionid" in late.cookies) == (401, False)


def test_a_load_that_brings_a_hospital_onto_the_sheet_in_mid_drawing_breaks_no_map(crash, control):
    sheet = Sheet(Incident.objects.get())
    control.send(crash, "red", destination="harborview", reason="Burns")

    drawn = chart.draw(sheet.incident, rows.hospital_rows(sheet), sheet.open_loads)

    assert (len(sheet.open_loads), drawn.vehicles) == (1, [])
