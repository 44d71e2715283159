"""Whatever a person can enter, a person can correct."""

import pytest

from apps.regions.models import Hospital
from tests.cast import Caller, counts
from tests.incidents.stories import heard, move, recorded, red_left, refusal, send_to, texts

PAPER = {
    "destination": "madigan",
    "departed_at": "2026-12-18T07:20-08:00",
    "arrived_at": "2026-12-18T07:30-08:00",
}


def numbers(load):
    return [patient["number"] for patient in load["patients"]]


def test_an_arrival_on_the_wrong_load_is_undone_and_it_rings_again(crash, scene, madigan, clock):
    load = move(scene, scene.send(crash, "red", unit="Medic 4"), "depart")
    move(madigan, load, "arrive")

    after = move(madigan, load, "undo", reason="Wrong row")

    assert (after["status"], after["arrived_at"]) == ("departed", None)
    again = madigan.inbox("inbound")[-1]
    assert again["text"].startswith("Correction: Medic 4 has not arrived after all.")
    assert (again["alarm"], again["acknowledged_at"]) == (True, None)
    clock.advance(minutes=30)
    assert scene.get(f"loads/{load['id']}/")["late"]


def test_each_step_is_undone_in_turn_and_names_the_event_that_it_corrects(crash, control, madigan):
    load = control.send(crash, "red")
    for verb in ("depart", "cancel"):
        move(control, load, verb)
    assert refusal(madigan, f"loads/{load['id']}/undo/")[0] == 403

    assert [move(control, load, "undo")["status"] for _ in range(2)] == ["departed", "assigned"]

    assert red_left(control, crash) == 3
    assert refusal(control, f"loads/{load['id']}/undo/")[0] == 409
    kinds = {each["seq"]: each["kind"] for each in control.all(f"{crash}events/")}
    undone = [kinds[each["corrects"]] for each in recorded("load_undone")]
    assert undone == ["load_canceled", "load_departed"]


def test_a_cancellation_is_not_undone_once_its_patient_has_gone_on_another_load(crash, scene):
    patient = {"triage": "red", "tag": "B1"}
    first = move(scene, scene.send(crash, patient), "cancel")
    scene.send(crash, patient, unit="Medic 9")

    assert refusal(scene, f"loads/{first['id']}/undo/") == (
        409,
        {"detail": "Patient 1 has since been entered again, on Medic 9."},
    )


def test_a_paper_load_entered_twice_is_taken_out_and_opens_no_place(crash, control, madigan):
    _, twice = (control.send(crash, "red", unit="Medic 4", **PAPER) for _ in range(2))
    madigan.tally(crash, 1)

    assert move(control, twice, "cancel")["status"] == "canceled"
    assert (red_left(control, crash), len(control.all(f"{crash}patients/"))) == (1, 1)

    assert move(control, twice, "undo")["status"] == "arrived"
    assert red_left(control, crash) == 1


def test_thirty_three_for_three_is_corrected_and_the_log_skips_no_number(crash, scene, madigan):
    load = scene.send(crash, *["yellow"] * 33, unit="Medic 4", requested="madigan")
    assert "That is 33 patients in one ambulance." in " ".join(load["warnings"])

    after = move(scene, load, "correct", patients=[{"triage": "yellow"}] * 3)

    assert (after["destination"], numbers(after)) == (load["destination"], [1, 2, 3])
    assert not after["over_tally"]
    assert numbers(scene.send(crash, "green")) == [4]
    assert heard(madigan, "Correction: not Medic 4 with 33 yellow. Medic 4 is bringing 3 yellow")


def test_a_correction_keeps_each_tags_number_and_details(crash, scene):
    first, second = {"triage": "red", "tag": "A"}, {"triage": "green", "tag": "B"}
    load = scene.send(crash, first | {"name": "Ann"}, second)

    after = move(
        scene, load, "correct", unit="Medic 5", patients=[second | {"triage": "red"}, first]
    )

    told = [
        (each["number"], each["tag"], each["name"], each["triage"]) for each in after["patients"]
    ]
    assert (after["unit"], told) == ("Medic 5", [(1, "A", "Ann", "red"), (2, "B", "", "red")])


def test_a_corrected_load_that_cannot_go_where_it_was_going_is_sent_elsewhere(crash, control):
    load = send_to(control, crash, "st-clare", "yellow")

    assert move(control, load, "correct", mode="air")["destination"] == "madigan"


def test_sending_again_with_anything_changed_is_applied_and_announced(
    crash, scene, control, st_clare
):
    tagged = {"triage": "yellow", "tag": "B1"}
    first = scene.send(crash, tagged, unit="M5", requested="st-clare")
    assert scene.send(crash, tagged, unit="M5", requested="st-clare") == first
    assert not recorded("load_corrected")

    burned = tagged | {"triage": "red", "needs": ["burn"]}
    second = scene.send(crash, burned, unit="M5")
    third = send_to(control, crash, "tacoma", burned, unit="M5")

    assert [(each["id"], each["destination"]) for each in (second, third)] == [
        (first["id"], "madigan"),
        (first["id"], "tacoma"),
    ]
    assert (third["counts"], third["basis"]) == (counts(1), "override")
    assert st_clare.kinds() == ["poll", "inbound", "diverted"]


def test_a_walk_in_taken_back_by_mistake_is_restored(crash, madigan, st_clare):
    madigan.post(f"{crash}walk-ins/", red=1)
    [patient] = madigan.all(f"{crash}patients/")
    madigan.post(f"patients/{patient['id']}/withdraw/")
    assert refusal(st_clare, f"patients/{patient['id']}/restore/")[0] == 403

    assert madigan.post(f"patients/{patient['id']}/restore/") == patient
    assert red_left(madigan, crash) == 3


def test_someone_put_back_holds_the_place_that_they_held(crash, control, madigan, clock):
    madigan.tally(crash, 3)
    clock.advance(seconds=1)
    madigan.post(f"{crash}walk-ins/", red=1)
    load = control.send(crash, "red", destination="madigan", reason="Nearest")
    walked, driven = madigan.all(f"{crash}patients/")
    for patient in (walked, driven):
        control.post(f"patients/{patient['id']}/", triage="green")
    assert red_left(madigan, crash) == 1

    madigan.post(f"patients/{walked['id']}/withdraw/")
    madigan.post(f"patients/{walked['id']}/restore/")
    move(control, load, "cancel")
    move(control, load, "undo")

    assert red_left(madigan, crash) == 1


def test_an_incident_ended_by_mistake_is_reopened_as_it_was(crash, control, scene, madigan):
    madigan.tally(crash, 3)
    move(scene, scene.send(crash, "red"), "arrive")
    before = control.sheet(crash)
    scene.post(f"{crash}end/")

    assert scene.post(f"{crash}reopen/")["status"] == "active"

    assert control.sheet(crash) == before
    assert texts(madigan, "poll")[-1].startswith("Derailment is NOT over.")
    assert heard(control, "is NOT over")[0]["alarm"]
    assert scene.send(crash, "red")["destination"] == "madigan"


def test_a_reopened_incident_shares_places_with_one_begun_meanwhile(crash, control):
    move(control, control.send(crash, "red"), "arrive")
    control.post(f"{crash}end/")
    again = control.activate()
    control.send(again, "red")

    control.post(f"{crash}reopen/")

    assert red_left(control, crash) == red_left(control, again) == 2


def test_a_drill_is_made_real_and_everyone_is_told_and_asked_again(
    control, madigan, st_clare, clock
):
    drill = control.activate(drill=True)
    madigan.tally(drill, 50)
    st_clare.post(f"{drill}tallies/", closed=True, reason="Pretend flood")
    control.send(drill, "red", unit="Medic 4")

    assert not control.post(f"{drill}make-real/")["drill"]

    real = [each for each in madigan.inbox() if not each["drill"]]
    assert [(each["kind"], each["alarm"]) for each in real] == [("poll", True), ("inbound", True)]
    assert all(each["text"].startswith("This is NOT a drill.") for each in real)
    assert red_left(control, drill) == red_left(control, control.activate()) == 3
    assert heard(control, "not in force unless it is said again: St. Clare (closed)")


def test_a_server_for_drills_alone_makes_none_real(control, settings):
    settings.DRILLS_ONLY = True

    assert refusal(control, f"{control.activate()}make-real/")[0] == 409


def test_an_offer_of_control_a_benchmark_and_a_link_are_taken_back(crash, control, backup, region):
    control.post(f"{crash}hand-over/", hospital="good-sam")
    control.post(f"{crash}hand-over/withdraw/")
    assert refusal(backup, f"{crash}accept/")[0] == 409

    benchmark = next(iter(control.get(crash)["benchmarks"]))
    control.post(f"{crash}benchmarks/", benchmark=benchmark)
    after = control.post(f"{crash}benchmarks/withdraw/", benchmark=benchmark)
    assert after["benchmarks"][benchmark] is None

    medic = Caller(region, "scene")
    token = control.post(f"{crash}invitations/", name="Engine 9")["token"]
    medic.headers = {"Authorization": f"Bearer {token}"}
    control.post(f"{crash}invitations/revoke/")
    assert medic.try_get("me/").status_code == 401


def test_corrected_minutes_lapse_when_the_scene_moves_and_etas_follow(crash, control, madigan):
    control.post(f"{crash}travel-times/", hospital="madigan", ground=4)
    load = control.send(crash, "red", unit="Medic 4")

    control.post(f"{crash}place/", latitude=47.9, longitude=-122.2)

    minutes = control.sheet(crash)["madigan"]["minutes"]["ground"]
    assert control.get(f"loads/{load['id']}/")["eta_minutes"] == minutes > 60
    assert heard(control, "the minutes that you gave for Madigan no longer apply")
    assert heard(control, f"is now {minutes} min away, not 4. Better: Harborview")[0]["alarm"]
    assert heard(madigan, "Medic 4 is now due at")


def test_the_crews_own_transport_time_outlasts_an_estimate(crash, control, scene):
    load = move(scene, scene.send(crash, "red"), "depart", minutes=25)
    control.post(f"{crash}travel-times/", hospital="madigan", ground=9)

    assert scene.get(f"loads/{load['id']}/")["eta_minutes"] == 25


def test_a_request_that_leaves_someone_out_takes_nobody_off(crash, scene):
    red, yellow = {"triage": "red", "tag": "B1"}, {"triage": "yellow", "tag": "B2"}
    first = scene.send(crash, red, yellow, unit="M5")

    second = scene.send(crash, yellow, unit="M5")

    assert scene.get(f"loads/{first['id']}/")["counts"] == counts(1, 1)
    assert "Patients 2 and 3 have the same tag." in second["warnings"]


def test_a_late_retry_does_not_take_back_a_retriage(crash, scene):
    yellow = {"triage": "yellow", "tag": "B1"}
    [patient] = scene.send(crash, yellow, unit="M5")["patients"]
    scene.post(f"patients/{patient['id']}/", triage="red")

    assert scene.send(crash, yellow, unit="M5")["counts"] == counts(1)


def test_a_tally_given_after_a_wrong_arrival_opens_no_place_once_that_is_undone(
    crash, control, madigan
):
    load = move(control, control.send(crash, "red"), "arrive")
    madigan.tally(crash, 0, 0, 0)

    move(control, load, "undo")
    assert heard(control, "over tally by 1 red")[0]["alarm"]
    move(control, load, "cancel")
    assert red_left(control, crash) == 0


def test_a_new_destination_rings_again_if_a_slip_stopped_it(control, scene):
    drill = control.activate(drill=True)
    load = scene.send(drill, "red", unit="Medic 4")
    route = move(control, load, "divert", reason="Fire")["spoken"].partition(". ")[0]

    control.post(f"{drill}make-real/")
    assert texts(scene, "diverted")[-1].startswith(f"New destination: {route}")
    for verb in ("arrive", "undo"):
        move(control, load, verb)
    assert heard(scene, f"has not arrived after all. New destination: {route}")[0]["alarm"]


@pytest.mark.parametrize("slip", ["arrive", "cancel"])
def test_a_transfers_order_comes_back_whole_if_a_slip_stopped_it(crash, control, st_clare, slip):
    st_clare.post(f"{crash}walk-ins/", red=1)
    [patient] = control.all(f"{crash}patients/")
    load = control.post(f"{crash}transfers/", unit="T4", patients=[patient["id"]])

    for verb in (slip, "undo"):
        move(control, load, verb)

    order = st_clare.inbox()[-1]
    assert f"after all. T4 to {load['destination_name']}" in order["text"]
    assert "It takes Patient 1 from St. Clare." in order["text"]
    assert order["alarm"]


def test_a_corrected_name_does_not_overturn_an_override(crash, control, scene):
    load = send_to(control, crash, "mary-bridge", {"triage": "red", "age": 19})

    assert move(scene, load, "correct", unit="Medic 44")["destination"] == "mary-bridge"


def test_a_correction_gives_nobody_anothers_name_and_revives_nobody(crash, scene):
    ann, bob = (
        {"triage": "red", "tag": "A1", "name": "Ann"},
        {"triage": "yellow", "tag": "A2", "name": "Bob"},
    )
    load = scene.send(crash, ann, bob)
    scene.post(f"patients/{load['patients'][0]['id']}/", triage="black")

    after = move(scene, load, "correct", patients=[{"triage": "green", "tag": "Z9"}])

    assert [(p["name"], p["triage"]) for p in after["patients"]] == [
        ("Ann", "black"),
        ("", "green"),
    ]


def test_long_after_the_end_the_scene_takes_nothing_back(crash, scene, madigan, clock):
    load = scene.send(crash, "red")
    scene.post(f"{crash}end/")
    move(madigan, load, "arrive")
    clock.advance(hours=2)

    assert [
        refusal(scene, path)[0] for path in (f"loads/{load['id']}/undo/", f"{crash}reopen/")
    ] == [409, 409]


def test_a_reopened_incident_goes_by_a_hospitals_latest_word(crash, control, madigan, clock):
    control.post(f"{crash}end/")
    clock.advance(minutes=2)
    later = control.activate()
    madigan.tally(later, 0, 0, 0)
    control.post(f"{later}end/")

    control.post(f"{crash}reopen/")

    assert red_left(control, crash) == 0


@pytest.mark.parametrize("verb", ["divert", "cancel"])
def test_a_renamed_load_is_called_off_by_its_first_name_too(crash, control, madigan, verb):
    load = control.send(crash, "red", unit="Medic 12")
    move(control, load, "correct", unit="Medic 21")

    move(control, load, verb, reason="Its crew asks")

    assert "It was first given as Medic 12. Do not expect it." in texts(madigan)[-1]


def test_a_load_first_given_another_units_name_does_not_call_that_one_off(crash, control, madigan):
    move(control, send_to(control, crash, "madigan", "red", unit="Medic 12"), "depart")
    slip = send_to(control, crash, "madigan", "yellow", unit="Medic 12")
    move(control, slip, "correct", unit="Medic 21")

    move(control, slip, "cancel")

    assert texts(madigan)[-1].endswith("Another Medic 12 is STILL COMING, with 1 red.")


def test_one_more_red_does_not_take_a_load_from_its_center_unasked(crash, control):
    Hospital.objects.exclude(pk__in=["madigan", "st-clare"]).update(receives=False)
    control.tally(crash, 1, hospital="madigan")
    control.tally(crash, 5, hospital="st-clare")
    load = control.send(crash, "red", "green")

    corrected = move(control, load, "correct", patients=[{"triage": "red"}] * 2)

    assert (corrected["destination"], corrected["over_tally"]) == ("madigan", True)


def test_a_load_that_a_correction_turns_is_called_off_as_it_was_announced(crash, scene, st_clare):
    load = scene.send(crash, "green", "green", unit="Aid 1", requested="st-clare")

    move(scene, load, "correct", patients=[{"triage": "red"}])

    assert heard(st_clare, "Aid 1 with 2 green is diverted.")
