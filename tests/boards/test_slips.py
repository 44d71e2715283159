"""Putting slips right from the boards, and forms that were opened before someone else's news."""

import re
from html.parser import HTMLParser

import pytest

from apps.incidents import actions
from apps.incidents.models import Event
from apps.notifications.models import Notification
from apps.review.history.record import read
from apps.review.queries.answers import answers_in
from tests.boards.conftest import Person, words_of
from tests.cast import Caller, counts, make_region
from tests.incidents.stories import move, send_to, warned


class Inputs(HTMLParser):
    """What a browser would send of a form that nobody has touched."""

    def __init__(self, response):
        super().__init__()
        self.values = {}
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        said = dict(attributes)
        if tag == "input" and (said["type"] not in {"radio", "checkbox"} or "checked" in said):
            self.values[said["name"]] = said.get("value") or ""


def opened(person, incident, action):
    name, _, query = action.partition("?")
    return Inputs(person.client.get(f"/{incident}do/{name}/?{query}")).values


def estimate(caller, incident):
    return list(caller.get(incident)["estimate"].values())


@pytest.mark.parametrize("name", ["tally", "call"])
def test_a_stale_tally_form_does_not_reopen_a_hospital_unasked(
    crash, control, nurse, madigan, name
):
    action, numbers = f"{name}?hospital=madigan", counts(2, 2, 2)
    form = opened(nurse, crash, action)
    madigan.post(f"{crash}tallies/", closed=True, reason="Fire")

    asked = nurse.tries(crash, action, **form | numbers)

    assert "Madigan has CLOSED." in words_of(asked)
    assert control.sheet(crash)["madigan"]["closed"]
    nurse.tries(crash, action, **Inputs(asked).values)
    row = control.sheet(crash)["madigan"]
    assert (row["closed"], row["tally"]) == (False, numbers)


def test_a_stale_estimate_form_sends_only_what_was_changed_in_it(crash, nurse, scene):
    form = opened(nurse, crash, "estimate")
    scene.post(f"{crash}estimates/", total=60, red=12)

    nurse.tries(crash, "estimate", **form | {"black": 2})

    assert estimate(scene, crash) == [60, 12, None, None, 2]


def test_a_form_says_when_someone_else_changed_the_same_thing(crash, nurse, scene):
    form = opened(nurse, crash, "estimate")
    scene.post(f"{crash}estimates/", total=60)

    refused = nurse.tries(crash, "estimate", **form | {"total": 25})

    assert "Someone else has just changed Patients in all to 60." in words_of(refused)
    assert estimate(scene, crash)[0] == 60
    nurse.tries(crash, "estimate", **Inputs(refused).values)
    assert estimate(scene, crash)[0] == 25


def test_the_total_follows_the_colors(control, nurse):
    crash = control.activate(estimate={"red": 2, "yellow": 3, "green": 5})

    nurse.tries(crash, "estimate", **opened(nurse, crash, "estimate") | {"red": 9})

    assert estimate(control, crash)[0] == 17


def test_thirty_three_in_an_ambulance_is_questioned_first_and_can_be_corrected(crash, medic, scene):
    load = {"unit": "Medic 4", "mode": "als", "yellow": 33}
    assert "That is 33 patients in one ambulance." in words_of(medic.tries(crash, "load", **load))
    assert scene.all(f"{crash}loads/") == []

    medic.tries(crash, "load", **load, crowd="on")
    [sent] = scene.all(f"{crash}loads/")
    action = f"correct?load={sent['id']}"
    medic.tries(crash, action, **opened(medic, crash, action) | {"yellow": 3})

    assert scene.all(f"{crash}loads/")[0]["counts"]["yellow"] == 3


def test_undo_is_beside_the_arrival_and_two_people_undo_one_thing(
    crash, scene, nurse, wall, madigan
):
    load = move(scene, scene.send(crash, "red", unit="Medic 4"), "depart")
    move(madigan, load, "arrive")
    assert "Undo Medic 4 arrived" in wall.reads("receiving/")
    assert "Undo Medic 4 arrived" in nurse.reads(crash)
    undo = f"undo?load={load['id']}&step=arrived"

    assert wall.does(crash, undo) == "Medic 4 has not arrived."

    assert "is not marked as arrived any more" in words_of(nurse.tries(crash, undo))
    assert scene.get(f"loads/{load['id']}/")["status"] == "departed"


def test_a_diversion_shows_its_best_three_first(crash, control, nurse):
    load = control.send(crash, "red")

    form = nurse.client.get(f"/{crash}do/divert/?load={load['id']}")

    choices = [option.spoken for _, option in form.context["form"].choices]
    assert choices == ["St. Joseph", "Tacoma General", "St. Peter"]
    assert words_of(form).index("St. Joseph, 30 min") < words_of(form).index("Or to")


def test_the_end_dialog_lists_what_is_still_out_and_the_board_offers_the_way_back(
    crash, control, nurse
):
    send_to(control, crash, "madigan", "red", unit="Medic 4")
    assert "1 load has not arrived: Medic 4 → Madigan" in nurse.reads(f"{crash}do/end/")
    nurse.does(crash, "end")
    assert "Reopen the incident" in nurse.reads(crash)

    nurse.does(crash, "reopen-incident")

    assert control.get(crash)["status"] == "active"


def test_a_drill_is_made_real_and_a_bus_split_from_the_board(control, nurse):
    drill = control.activate(drill=True, total=0)
    nurse.does(drill, "make-real")
    assert "DRILL" not in nurse.reads(drill).partition("Needs you now")[0]

    answer = nurse.tries(drill, "load?inline=1", unit="Bus 1", mode="bus", green=22)
    assert re.search(r"Split it: \d+ to .+, \d+ to ", words_of(answer))
    [bus] = control.all(f"{drill}loads/")
    assert nurse.does(drill, f"split?load={bus['id']}").count("green: Bus 1") == 3


def test_the_load_forms_lists_follow_the_scene(crash, control, nurse):
    before = nurse.client.get(f"/{crash}").context["ways_key"]
    control.post(f"{crash}place/", latitude=47.6, longitude=-122.33)

    lists = nurse.client.post(f"/{crash}lists/", {"requested": "harborview"})

    assert nurse.client.get(f"/{crash}").context["ways_key"] != before
    assert "Harborview (Level I), 3 min" in words_of(lists)
    assert "selected" in lists.text.partition('value="harborview"')[2].partition(">")[0]


def test_orange_countys_form_takes_sex_injuries_and_weak_pulse(hospitals, clock):
    region = make_region("orange", "orange-county", ["tacoma"], "Pierce")
    crash, medic = Caller(region, "control", "tacoma").activate(), Person(region, "scene")
    details = {"sexes": "f", "injuries": "Flail chest", "weak_pulses": 1, "needs": ["trauma"]}

    medic.does(crash, "load", unit="Care 12", mode="als", red=1, **details)

    assert (
        Caller(region, "receiver", "madigan")
        .inbox("inbound")[0]["text"]
        .endswith("immediate, F, trauma victim, Flail chest, weak pulse or systolic under 90.")
    )


def test_correcting_33_to_3_offers_no_place_twice(crash, control, madigan, nurse, auditor):
    said = nurse.does(crash, "tally?hospital=madigan", red=33, yellow=5, green=10)
    assert "33 red is a great many" in said
    for _ in range(3):
        control.send(crash, "red", requested="madigan")
    madigan.acknowledge_all()

    nurse.does(crash, "correct-tally?hospital=madigan", red=3, yellow=5, green=10)
    assert control.sheet(crash)["madigan"]["remaining"]["red"] == 0
    madigan.tally(crash, 2, correction=True)
    assert control.sheet(crash)["madigan"]["remaining"]["red"] == -1

    assert any("over tally by 1 red" in each["text"] for each in control.inbox("escalation"))
    log = auditor.try_get(f"{crash}exports/activity.csv").content.decode()
    assert "Madigan had meant 3 red, 5 yellow, 10 green, not 33 red" in log
    body = {"hospital": "st-clare", "red": 1, "yellow": 1, "green": 1, "correction": True}
    assert control.try_post(f"{crash}tallies/", body).status_code == 409


def test_the_wall_keeps_an_ended_incidents_patient_but_not_its_stand_down(
    crash, control, madigan, wall, clock
):
    load = control.send(crash, "red", requested="madigan")
    control.post(f"{crash}end/")
    assert "Stand down" in wall.reads("receiving/")
    clock.advance(seconds=5)
    control.activate(name="Fire")

    madigan.post(f"loads/{load['id']}/arrive/")

    assert "And 1 from Derailment" in wall.reads("receiving/")
    assert "Stand down" not in wall.reads("receiving/")


def test_a_loads_dialog_says_what_is_wrong_now_and_a_lifted_closure_leaves_no_card(
    crash, control, nurse
):
    load = control.send(crash, "red", requested="madigan")
    nurse.does(crash, "close?hospital=madigan", what="closed", reason="Flooded")
    assert "Madigan, which is closed" in nurse.reads(f"{crash}do/divert/?load={load['id']}")
    assert "Madigan is closed." in nurse.reads(crash)

    nurse.does(crash, "reopen?hospital=madigan", what="closed")

    assert "Madigan is closed." not in nurse.reads(crash)


def test_a_tally_given_to_one_incident_stops_the_others_poll_ringing(
    crash, control, madigan, wall, clock
):
    control.activate(name="Fire")
    clock.advance(seconds=5)
    assert wall.reads("receiving/").count("patients can you take?") == 2

    madigan.tally(crash, 2)

    assert "patients can you take?" not in wall.reads("receiving/")


def test_a_tally_on_the_wrong_hospital_is_taken_back_and_that_one_is_asked_again(
    crash, control, madigan, nurse, auditor
):
    control.send(crash, "red", requested="madigan")
    madigan.acknowledge_all()
    before = control.sheet(crash)["madigan"]
    nurse.does(crash, "tally?hospital=madigan", red=9, yellow=0, green=0)

    nurse.does(crash, "withdraw-tally?hospital=madigan")

    after = control.sheet(crash)["madigan"]
    assert (after["source"], after["remaining"]) == ("pending", before["remaining"])
    assert madigan.kinds()[-1] == "poll"
    log = auditor.try_get(f"{crash}exports/activity.csv").content.decode()
    assert "9 red was not the tally of Madigan" in log
    assert answers_in(read(Event.objects.order_by("seq")))["madigan"].answered_at is None


def test_a_wrong_tally_gives_way_to_the_one_before_it_from_any_incident(crash, control, madigan):
    body = {"hospital": "madigan", "withdrawn": True}
    assert "no tally to take back" in control.try_post(f"{crash}tallies/", body).text
    other = control.activate(latitude=47.2, longitude=-122.4)
    control.tally(other, 3, hospital="madigan")
    control.post(f"loads/{control.send(crash, 'red', requested='madigan')['id']}/arrive/")
    control.tally(crash, 9, hospital="madigan")

    row = control.post(f"{crash}tallies/", **body)

    assert (row["source"], row["remaining"]["red"]) == ("reported", 2)
    assert madigan.kinds()[-1] == "poll"


def test_control_sees_before_she_sends_that_the_scene_has_entered_the_unit(crash, scene, nurse):
    scene.send(crash, "red", unit="Medic 4")

    def advice(unit):
        typed = {"unit": unit, "red": 1, "mode": "als"}
        return words_of(nurse.client.post(f"/{crash}advice/", typed))

    assert "Entered already: Medic 4 to Madigan" in advice("medic 4")
    assert "Entered already" not in advice("Medic 5")


def test_the_phone_shows_a_units_answer_however_its_name_is_spaced(crash, scene, medic):
    scene.send(crash, "red", unit="Medic 44")

    shown = medic.reads(f"{crash}?unit=medic44")

    assert shown.count("Medic 44") > medic.reads(f"{crash}?unit=medic45").count("Medic 44")


def test_the_phones_answer_for_a_split_bus_has_every_stop(control, scene, medic):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    _, *later = scene.post(f"loads/{bus['id']}/split/")["results"]

    page = medic.reads(f"{crash}?unit=Bus+1")

    said = re.findall(r"Then (\d+).*? to .+?, (\d+) min\.", page)
    assert said == [(str(each["counts"]["green"]), str(each["eta_minutes"])) for each in later]


def test_the_phones_answer_for_a_split_bus_warns_of_its_later_stops(control, scene, medic):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    *_, last = scene.post(f"loads/{bus['id']}/split/")["results"]

    page = medic.reads(f"{crash}?unit=Bus+1")

    assert last["warnings"]
    assert all(warning in page for warning in last["warnings"])


def test_a_bus_is_shown_the_split_that_its_button_would_make(control, scene, nurse):
    crash = control.activate(total=0)
    bus = scene.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    [advised] = [each for each in bus["warnings"] if "Split it" in each]
    full = re.findall(r"green to (.+?) \(", advised)[1]
    [row] = [each for each in control.sheet(crash).values() if each["name"] == full]
    control.tally(crash, 0, 0, 0, hospital=row["id"])

    dialog = nurse.reads(f"{crash}do/divert/?load={bus['id']}")

    assert dialog.count("Split it: ") == 2
    assert f"green to {full}" not in dialog


def test_the_wall_flags_a_transfer_that_is_leaving_it(crash, control, madigan, wall):
    madigan.post(f"{crash}walk-ins/", green=3)
    ids = [each["id"] for each in madigan.all(f"{crash}patients/")]
    control.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=ids)

    madigan.post(f"patients/{ids[0]}/", triage="red")

    assert "· needs an ambulance" in wall.reads("receiving/")


def test_a_reds_trouble_comes_before_an_earlier_incidents_yellow(crash, control, nurse):
    send_to(control, crash, "st-clare", "yellow", unit="Medic 1")
    second = control.activate(name="Fire", latitude=47.2)
    send_to(control, second, "st-clare", "red", unit="Medic 2")

    control.post(f"{second}tallies/", hospital="st-clare", closed=True, reason="Flood")
    actions.tick()

    page = nurse.reads(second)
    assert page.index("Medic 2 with 1 red is bound") < page.index("Medic 1 with 1 yellow is bound")


def test_a_great_many_red_walk_ins_are_questioned(crash, wall):
    said = wall.does(crash, "walk-ins?hospital=madigan", red=100)

    assert "100 red is a great many. If it is a slip: Too many walk-ins." in said


def test_the_wall_counts_those_whose_transfer_has_not_left(crash, control, madigan, wall):
    madigan.post(f"{crash}walk-ins/", yellow=3)
    first, *_ = madigan.all(f"{crash}patients/")
    load = control.post(f"{crash}transfers/", unit="T1", patients=[first["id"]])
    assert "Here: 2, and 1 waiting to leave" in wall.reads("receiving/")

    move(control, load, "depart")

    assert "waiting to leave" not in wall.reads("receiving/")


def test_the_choices_for_a_stop_show_the_minutes_that_it_would_get(control, nurse):
    crash = control.activate(total=0)
    bus = control.send(crash, *["green"] * 22, mode="bus", unit="Bus 1")
    *_, last = control.post(f"loads/{bus['id']}/split/")["results"]
    form = nurse.client.get(f"/{crash}do/divert/?load={last['id']}").context["form"]
    _, option = form.choices[0]

    moved = control.post(f"loads/{last['id']}/divert/", destination=option.hospital, reason="Shut.")

    direct = control.sheet(crash)[option.hospital]["minutes"]["ground"]
    assert option.minutes == moved["eta_minutes"] > direct


def test_a_correction_says_when_it_has_changed_the_destination(control, nurse):
    crash = control.activate(latitude=47.1543, longitude=-122.5020)
    action = f"correct?load={control.send(crash, 'green')['id']}"

    def correct(**values):
        response = nurse.tries(crash, action, **opened(nurse, crash, action) | values)
        return response["HX-Trigger"]

    assert "NEW DESTINATION" not in correct(green=2)
    assert "NEW DESTINATION. 1 red" in correct(green=0, red=1)


def test_a_correction_of_colors_asks_who_is_who(crash, control, nurse):
    aboard = {"triage": "yellow", "tag": "V55", "age": 55}, {"triage": "green", "age": 9}
    action = f"correct?load={control.send(crash, *aboard)['id']}"
    form = opened(nurse, crash, action) | {"red": 1, "yellow": 1, "green": 0}

    asked = words_of(nurse.tries(crash, action, **form, patient_1="yellow", patient_2="green"))
    nurse.tries(crash, action, **form, patient_1="red", patient_2="yellow")

    assert "Say who is who below, to make 1 red, 1 yellow." in asked
    assert "Patient 1, tag V55, age 55" in asked
    patients = control.all(f"{crash}patients/")
    assert [(each["age"], each["triage"]) for each in patients] == [(55, "red"), (9, "yellow")]


@pytest.mark.parametrize(("said", "gives"), [("red", counts(1, 1)), ("off", counts(0, 1))])
def test_the_counts_follow_a_correction_of_one_patient(crash, control, nurse, said, gives):
    load = control.send(crash, {"triage": "yellow", "age": 55}, "green")
    action = f"correct?load={load['id']}"

    nurse.tries(crash, action, **opened(nurse, crash, action), patient_1="yellow", patient_2=said)

    assert control.all(f"{crash}loads/")[0]["counts"] == gives


def test_a_load_that_was_not_decontaminated_after_all_is_corrected_at_once(control, nurse):
    leak = control.activate(contaminated=True)
    load = control.send(leak, *[{"triage": "yellow", "deconned": True}] * 2)
    action = f"correct?load={load['id']}"
    form = opened(nurse, leak, action)

    del form["deconned"]
    nurse.tries(leak, action, **form)

    assert [each["deconned"] for each in control.all(f"{leak}patients/")] == [False, False]


WAYS_BACK = ["withdraw-tally", "correct-tally"]


@pytest.mark.parametrize("undoing", WAYS_BACK)
def test_a_closure_returns_when_the_tally_that_lifted_it_was_a_slip(
    crash, control, nurse, madigan, clock, undoing
):
    madigan.post(f"{crash}outages/", reason="Fire")
    clock.advance(minutes=1)
    control.tally(crash, 3, 6, 10, hospital="madigan")
    send_to(control, crash, "madigan", "yellow", unit="Medic 1")
    clock.advance(minutes=1)

    zeros = counts(0, 0, 0) if undoing == "correct-tally" else {}
    nurse.does(crash, f"{undoing}?hospital=madigan", **zeros)

    assert "Medic 1 with 1 yellow is bound for Madigan, which is closed." in nurse.reads(crash)
    assert "Fire" in nurse.reads(crash)
    assert not Notification.objects.open().filter(text="Madigan is open again.")


def test_a_hospital_that_reopened_by_itself_stays_open_when_a_tally_is_taken_back(
    crash, control, nurse, madigan, clock
):
    madigan.post(f"{crash}outages/", reason="Fire")
    madigan.tally(crash, 1)
    clock.advance(minutes=1)
    control.tally(crash, 3, hospital="madigan")

    assert "asked again" in nurse.does(crash, "withdraw-tally?hospital=madigan")


def test_taking_back_a_slip_never_erases_the_true_tally_that_replaced_it(
    crash, control, nurse, madigan, clock
):
    control.tally(crash, 6, 9, 15, hospital="madigan")
    forms = {way: opened(nurse, crash, f"{way}?hospital=madigan") for way in WAYS_BACK}
    assert "6 red, 9 yellow, 15 green, entered by" in nurse.reads(
        f"{crash}do/withdraw-tally/?hospital=madigan"
    )
    clock.advance(minutes=1)
    madigan.tally(crash, 0, 1, 2)

    for way, form in forms.items():
        assert (
            "A newer one has just come"
            in nurse.tries(crash, f"{way}?hospital=madigan", **form).text
        )
    assert "not yours, and STANDS" in nurse.reads(f"{crash}do/withdraw-tally/?hospital=madigan")
    nurse.does(crash, "withdraw-tally?hospital=madigan")

    assert control.sheet(crash)["madigan"]["remaining"] == counts(0, 1, 2)


@pytest.mark.parametrize(("which", "open_stops"), [("all", 0), ("one", 2)])
def test_canceling_a_split_bus_asks_whether_it_is_the_whole_bus(
    crash, control, nurse, st_clare, which, open_stops
):
    st_clare.post(f"{crash}walk-ins/", green=30)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    bus = control.post(f"{crash}transfers/", unit="Bus 1", mode="bus", patients=ids)
    control.post(f"loads/{bus['id']}/split/")
    cancel = f"cancel?load={bus['id']}"
    assert "8, 9 and 10." in nurse.reads(f"{crash}do/divert/?load={bus['id']}")

    assert "Say whether it is the whole bus." in nurse.tries(crash, cancel).text
    said = nurse.does(crash, cancel, all_stops=which)

    statuses = [each["status"] for each in control.all(f"{crash}loads/")]
    assert (len(statuses), statuses.count("assigned")) == (3, open_stops)
    assert ("STILL GOING: Bus 1, stop 2" in said) == bool(open_stops)
    assert ("The bus STILL GOES" in st_clare.inbox()[-1]["text"]) == bool(open_stops)
    assert control.sheet(crash)["st-clare"]["walk_ins"]["green"] == 30 - 10 * open_stops


def test_counting_a_split_bus_again_says_that_the_form_is_one_stop(crash, control, nurse):
    bus = control.send(crash, *["green"] * 20, unit="Bus 1", mode="bus")
    control.post(f"loads/{bus['id']}/split/")
    others = "This is ONE STOP of the bus. Its other stops have 10 green."

    assert f"{others} Leave them out here." in nurse.reads(f"{crash}do/correct/?load={bus['id']}")
    recounted = control.post(f"loads/{bus['id']}/correct/", patients=[{"triage": "green"}] * 21)
    assert warned(recounted, f"{others} That makes 31 in all.")


def test_a_transfer_says_who_goes_and_where_they_lie_meanwhile(crash, control, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=3)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]

    control.post(f"{crash}transfers/", unit="T1", patients=ids[1:])

    assert st_clare.inbox()[-1]["text"].splitlines()[0].endswith("It takes Patients 2 and 3.")
    assert "At St. Clare, going to Madigan" in nurse.reads(f"{crash}patients/")


def test_a_wall_ends_its_diversion_without_leaving_the_incident(crash, control, madigan, wall):
    madigan.post("hospitals/madigan/status/", status="diverting", reason="Full")

    said = wall.does(crash, "reopen?hospital=madigan", what="diverting")

    assert said == "Madigan is no longer diverting."
    assert not control.sheet(crash)["madigan"]["diverting"]


def test_someone_is_taken_off_a_transfer(crash, control, st_clare, nurse):
    st_clare.post(f"{crash}walk-ins/", red=1, green=1)
    ids = [each["id"] for each in st_clare.all(f"{crash}patients/")]
    load = control.post(f"{crash}transfers/", unit="T1", patients=ids)

    said = nurse.does(crash, f"correct?load={load['id']}", unit="T1", mode="als", without=ids[1])

    assert said.startswith("1 red: T1 to Madigan")


def test_a_wall_is_told_when_loads_that_it_has_not_acknowledged_eat_its_tally(
    crash, control, madigan, wall
):
    control.send(crash, "red", "red")
    assert "before you send a tally, or they count against it" in wall.reads("receiving/")

    said = wall.does(crash, "tally?hospital=madigan", red=2, yellow=0, green=0)

    assert "You have not acknowledged 2 red, who count against that." in said
    madigan.acknowledge_all()
    assert "count against" not in wall.does(
        crash, "tally?hospital=madigan", red=2, yellow=0, green=0
    )
    assert control.sheet(crash)["madigan"]["remaining"]["red"] == 2
