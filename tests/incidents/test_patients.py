"""Single patients, and finding them for their families."""

import pytest

from apps.core.clock import now
from apps.incidents.models import Incident
from tests.cast import counts
from tests.incidents.stories import heard, move, recorded, refusal


def path_of(load, index=0):
    return f"patients/{load['patients'][index]['id']}/"


def test_everyone_is_numbered_from_one_however_they_came(crash, control, scene, madigan):
    scene.send(crash, "red", "yellow")
    madigan.post(f"{crash}walk-ins/", green=1)
    scene.post(f"{crash}patients/", patients=[{"triage": "green"}, {"triage": "black"}])

    assert [
        (p["number"], p["status"], p["hospital"]) for p in control.all(f"{crash}patients/")
    ] == [
        (1, "transported", "madigan"),
        (2, "transported", "madigan"),
        (3, "walk_in", "madigan"),
        (4, "released", None),
        (5, "dead", None),
    ]


def test_details_are_added_at_any_time_and_the_receiver_gives_a_disposition(crash, scene, madigan):
    path = path_of(scene.send(crash, "red"))
    scene.post(path, tag="wa-7", sex="female", age=0)
    scene.post(f"{crash}end/")

    patient = madigan.post(path, name="Nguyễn Văn An", disposition="surgery")

    assert [patient[key] for key in ("tag", "sex", "age", "name", "disposition")] == [
        *("WA-7", "F", 0, "Nguyễn Văn An", "surgery")
    ]


def test_a_retriage_moves_the_place_keeps_its_history_and_warns_the_receiver(crash, scene, madigan):
    path = path_of(scene.send(crash, "yellow", unit="Medic 4"))

    patient = scene.post(path, triage="red")

    assert [(each["former"], each["triage"]) for each in patient["history"]] == [("yellow", "red")]
    assert scene.sheet(crash)["madigan"]["sent"] == counts(red=1)
    assert heard(madigan, "One yellow on Medic 4 is now red.")[0]["alarm"]
    scene.post(path, triage="black")
    assert scene.sheet(crash)["madigan"]["sent"] == counts()


def test_the_same_tag_twice_is_flagged_until_one_is_corrected(crash, scene):
    first, second = (scene.send(crash, {"triage": "red", "tag": "101"}) for _ in range(2))
    assert "Patients 1 and 2 have the same tag." in second["warnings"]
    assert scene.get(path_of(first))["duplicate_tag"]

    assert not scene.post(path_of(second), tag="102")["duplicate_tag"]
    assert not scene.get(path_of(first))["duplicate_tag"]


def test_a_patient_keeps_the_number_written_on_them_after_a_canceled_load(crash, scene):
    patient = {"triage": "red", "tag": "101"}
    move(scene, scene.send(crash, patient), "cancel")

    again = scene.send(crash, "green", patient)

    assert {each["tag"]: each["number"] for each in again["patients"]} == {"101": 1, "": 2}
    assert not any(each["duplicate_tag"] for each in again["patients"])


def test_a_count_of_walk_ins_that_was_too_high_is_taken_back(crash, control, madigan):
    madigan.post(f"{crash}walk-ins/", red=1, green=30)

    madigan.post(f"{crash}walk-ins/withdraw/", green=26)
    row = control.post(f"{crash}walk-ins/withdraw/", green=1, hospital="madigan")
    too_many = madigan.try_post(f"{crash}walk-ins/withdraw/", {"red": 2})

    assert row["walk_ins"] == {"red": 1, "yellow": 0, "green": 3}
    assert "Only 1 red can be taken back" in too_many.json()["red"][0]


def test_a_walk_in_entered_by_mistake_gives_its_place_back(crash, scene, madigan):
    madigan.post(f"{crash}walk-ins/", red=1)
    [walk_in] = madigan.all(f"{crash}patients/")

    madigan.post(f"patients/{walk_in['id']}/withdraw/")

    assert madigan.sheet(crash)["madigan"]["walk_ins"] == counts()
    assert refusal(scene, f"{path_of(scene.send(crash, 'red'))}withdraw/")[0] == 409


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ({"tag": "wa-40117"}, [1]),
        ({"tag": "117"}, [1, 2]),
        ({"tag": "%"}, []),
        ({"name": "an, nguyen"}, [1]),
        ({"age": 30, "sex": "M"}, [1]),
        ({"age": 0}, [2]),
    ],
)
def test_control_finds_a_patient_and_each_search_is_recorded(crash, control, asked, found):
    control.send(
        crash,
        {"triage": "red", "tag": "WA-40117", "name": "Nguyễn Văn An", "age": 34, "sex": "M"},
        {"triage": "green", "tag": "WA-52117", "age": 3, "sex": "M"},
    )

    results = control.post(f"{crash}searches/", **asked)["results"]

    assert [each["number"] for each in results] == found
    assert [each["found"] for each in recorded("patients_searched")] == [found]


def test_no_detail_gets_in_after_the_erasure(crash, control):
    path = path_of(control.send(crash, "red"))
    control.post(f"{crash}end/")
    Incident.objects.update(erased_at=now())
    named = [{"triage": "green", "name": "Late Entry"}]
    left = {"unit": "Aid 1", "destination": "madigan", "departed_at": now().isoformat()}

    assert refusal(control, path, name="Late Entry")[0] == 409
    assert refusal(control, f"{crash}patients/", patients=named)[0] == 409
    assert refusal(control, f"{crash}loads/", patients=named, **left)[0] == 409
    assert refusal(control, f"{crash}searches/", name="Late Entry")[0] == 409
    assert control.post(path, disposition="discharged")["disposition"] == "discharged"


def test_a_count_is_taken_back_from_those_of_whom_nothing_has_been_said(crash, madigan):
    madigan.post(f"{crash}walk-ins/", red=2)
    madigan.post(f"{crash}walk-ins/", green=1)
    _, asked, worse = (each["id"] for each in madigan.all(f"{crash}patients/"))
    madigan.post(f"patients/{worse}/", triage="red")
    madigan.post(f"{crash}move-requests/", patients=[asked])

    madigan.post(f"{crash}walk-ins/withdraw/", red=1)

    assert [each["id"] for each in madigan.all(f"{crash}patients/")] == [asked, worse]
