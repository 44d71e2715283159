"""Who is asked, and when more are."""

from apps.core.care import Capability
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.notifications.models import Notification
from apps.regions.models import Hospital
from tests.cast import Caller, counts
from tests.incidents.stories import answer_for_all, heard, recorded, refusal, texts

FIRST = ["madigan", "st-peter", "st-clare"]


def test_the_poll_asks_the_closest_and_says_what_to_expect(crash, control, madigan, region):
    assert list(control.sheet(crash)) == FIRST
    assert texts(madigan) == [
        "Derailment: trauma, about 10 patients, level 2. "
        "How many MORE red, yellow and green patients can you take?"
    ]
    assert Caller(region, "receiver", "capital").inbox() == []


def test_controls_own_department_is_asked_however_far_it_is(region, backup):
    assert list(backup.sheet(backup.activate())) == [*FIRST, "good-sam"]


def test_a_higher_estimate_widens_the_poll_to_the_trauma_centers_first(
    crash, control, scene, madigan
):
    incident = scene.post(f"{crash}estimates/", red=9)

    assert incident["level"] == 2
    assert list(control.sheet(crash)) == [*FIRST, "st-joseph"]
    assert heard(control, "New estimate")
    assert madigan.kinds() == ["poll"]


def test_low_tallies_widen_the_poll(crash, control):
    answer_for_all(control, crash, red=0)
    assert list(control.sheet(crash)) == [*FIRST, "st-joseph"]

    answer_for_all(control, crash, yellow=0)
    assert "capital" in control.sheet(crash)


def test_walk_ins_that_fill_the_places_widen_the_poll_for_those_still_at_the_scene(crash, control):
    answer_for_all(control, crash, yellow=1)
    for hospital in FIRST:
        control.post(f"{crash}walk-ins/", yellow=1, hospital=hospital)

    sheet = control.get(f"{crash}sheet/")
    assert sheet["waiting"] == counts(2, 3, 5)
    assert [row["id"] for row in sheet["hospitals"]] == [*FIRST, "capital"]


def test_nobody_is_waiting_once_the_whole_estimate_is_accounted_for(crash, scene):
    scene.send(crash, *["yellow"] * 7, mode="bus")
    scene.post(f"{crash}patients/", patients=[{"triage": t} for t in ("green", "black", "black")])

    assert scene.get(f"{crash}sheet/")["waiting"] == counts()


def test_a_load_that_finds_no_room_widens_the_poll(control, region):
    crash = control.activate(total=0)
    answer_for_all(control, crash, red=0)

    assert control.send(crash, "red")["destination"] == "st-joseph"
    assert Caller(region, "receiver", "st-joseph").kinds() == ["poll", "inbound"]


def test_the_first_deadline_widens_once_to_cover_for_the_silent(crash, control, clock):
    clock.advance(seconds=181)
    assert list(control.sheet(crash)) == [*FIRST, "capital"]

    clock.advance(seconds=181)
    assert list(control.sheet(crash)) == [*FIRST, "capital"]


def test_widening_stops_at_the_limit_and_tells_control_once_what_is_uncovered(control):
    crash = control.activate(estimate={"red": 40})
    control.send(crash, "red")

    assert len(control.sheet(crash)) == 12
    assert "sacred-heart" not in control.sheet(crash)
    assert texts(control, "escalation") == [
        "Every hospital within 120 min has been polled. Still uncovered: 8 red."
    ]


def test_control_adds_a_hospital_or_polls_again(crash, control, madigan):
    control.post(f"{crash}polls/", hospitals=["sacred-heart"])
    assert "sacred-heart" in control.sheet(crash)
    assert madigan.kinds() == ["poll"]

    control.post(f"{crash}polls/")
    assert madigan.kinds() == ["poll", "poll"]


def test_a_hospital_that_was_not_polled_joins_by_answering(crash, control, region):
    capital = Caller(region, "receiver", "capital")
    assert capital.try_get(crash).status_code == 404

    capital.tally(crash, 1)

    assert control.sheet(crash)["capital"]["source"] == "reported"
    assert capital.get(crash)["name"] == "Derailment"
    assert capital.inbox() == []


def test_a_hospital_that_joins_with_walk_ins_is_asked_for_its_tally(crash, region, clock):
    capital = Caller(region, "receiver", "capital")

    capital.post(f"{crash}walk-ins/", green=1)
    clock.advance(seconds=181)

    assert capital.kinds() == ["poll", "standard_tally"]


def test_walk_ins_at_a_site_that_receives_nobody_give_it_no_places(control):
    Hospital.objects.filter(pk="madigan").update(receives=False)
    crash = control.activate()
    assert refusal(control, f"{crash}polls/", hospitals=["madigan"])[0] == 400

    row = control.post(f"{crash}walk-ins/", green=1, hospital="madigan")

    assert row["tally"] == counts()
    assert control.send(crash, "red")["destination"] != "madigan"


def test_control_records_an_answer_taken_by_phone(crash, control, clock):
    control.tally(crash, 4, hospital="st-clare")
    clock.advance(seconds=61)

    assert recorded("tally_reported")[0]["by_phone"]
    assert heard(control, "Madigan has not")
    assert not heard(control, "St. Clare has not")


def test_the_level_follows_the_estimate_unless_command_declares_one(crash, control, scene):
    assert scene.post(f"{crash}estimates/", total=13)["level"] == 3
    assert scene.post(f"{crash}level/", level=1)["level"] == 1
    assert heard(control, "New level")
    assert scene.post(f"{crash}estimates/", total=8)["level"] == 1
    assert scene.post(f"{crash}level/", level=None)["level"] == 2
    assert refusal(scene, f"{crash}level/", level=4)[1] == {
        "level": ["This plan has levels 1 to 3."]
    }


def test_an_incident_with_no_place_starts_at_control_and_polls_anew_once_located(control):
    incident = control.post("incidents/")
    path = f"incidents/{incident['id']}/"
    assert not incident["located"]
    assert "harborview" not in control.sheet(path)

    assert control.post(f"{path}place/", latitude=47.6, longitude=-122.33)["located"]

    assert next(iter(control.sheet(path))) == "harborview"


def test_a_closed_hospital_is_asked_but_takes_no_other_ones_turn(control, madigan):
    usual = set(control.sheet(first := control.activate(total=1)))
    control.post(f"{first}end/")
    madigan.post("hospitals/madigan/status/", status="closed", reason="Flood")

    assert set(control.sheet(control.activate(total=1))) > usual


def test_centers_are_asked_ahead_for_the_reds_who_swamp_a_hospital_on_foot(
    crash, control, st_clare
):
    assert "st-joseph" not in control.sheet(crash)

    st_clare.post(f"{crash}walk-ins/", red=12)

    assert "st-joseph" in control.sheet(crash)


def test_a_hospital_with_no_ct_is_asked_first_but_in_no_others_stead(control, st_clare, clock):
    first = control.activate(total=1)
    asked = control.sheet(first).keys()
    actions.close(st_clare.actor, Incident.objects.get(), lost=Capability.CT, reason="Broken")
    control.post(f"{first}end/")

    assert control.sheet(control.activate(total=1)).keys() == asked | {"capital"}


def test_a_default_is_not_left_on_the_wall_once_another_incident_has_a_tally(
    crash, control, madigan, clock
):
    other = control.activate(name="Fire")
    clock.advance(minutes=4)
    notices = Notification.objects.open().filter(inbox="receiver:madigan", kind="standard_tally")
    assert notices.exists()

    control.tally(other, 3, hospital="madigan")

    assert not notices.exists()
