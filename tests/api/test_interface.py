"""The names, statuses and shapes that outside programs are written against."""

from datetime import datetime

import pytest
from django.test import Client

from apps.incidents.models import Event, Incident, Load
from apps.incidents.models.reply import Reply
from tests.cast import DUPONT, Caller, counts
from tests.incidents.stories import refusal

LOAD = {"unit": "Medic 4", "patients": [{"triage": "red"}]}


def answered(caller, path, body, status):
    response = caller.try_post(path, body)
    assert response.status_code == status, response.content
    return response.json()


def pick(answer, names):
    return [answer[name] for name in names.split()]


def test_every_promised_route_answers_with_its_promised_fields(
    scene, backup, madigan, auditor, clock
):
    activation = {
        "region": "thurston",
        "name": "Derailment",
        "kind": "exposure",
        **DUPONT,
        "estimate": {"total": 9, **counts(1, 2, 5), "black": 1},
        "description": "Two cars on the freeway",
        "contaminated": False,
        "drill": False,
        "control": "good-sam",
    }
    incident = answered(scene, "incidents/", activation, 201)
    path = f"incidents/{incident['id']}/"
    assert pick(incident, "status level control") == ["requested", 2, None]
    assert pick(answered(backup, f"{path}accept/", {}, 200), "status control") == [
        "active",
        "good-sam",
    ]
    assert answered(scene, f"{path}estimates/", {"total": 13}, 201)["level"] == 3
    assert scene.get("incidents/") == {"results": [scene.get(path)], "next": None}

    answered(madigan, f"{path}tallies/", counts(2, 3, 4) | {"seen": 1}, 201)
    answered(madigan, f"{path}walk-ins/", counts(0, 0, 5), 201)
    answered(backup, f"{path}tallies/", {"unable": True, "hospital": "st-peter"}, 201)
    closure = {"closed": True, "reason": "Fire", "hospital": "st-clare"}
    answered(backup, f"{path}tallies/", closure, 201)

    patient = {
        "triage": "red",
        "tag": "A1",
        "age": 40,
        "sex": "M",
        "name": "Nguyễn Văn An",
        "injuries": "Burns",
        "needs": ["trauma"],
        "backboard": True,
        "deconned": True,
    }
    body = {"unit": "Medic 4", "mode": "bls", "patients": [patient], "requested": "madigan"}
    load = answered(scene, f"{path}loads/", body, 201)
    assert pick(load, "status destination destination_name eta_minutes basis over_tally") == [
        *("assigned", "madigan", "Madigan", 16, "requested", False)
    ]
    assert load["reasons"] == ["Level II", "room for 1 more red", "as requested"]
    assert load["warnings"] == ["The plan asks for at least 2 patients in each unit."]
    assert load["patients"][0].items() >= (patient | {"number": 6}).items()
    assert madigan.get(f"{path}loads/") == {"results": [load], "next": None}

    sheet = scene.sheet(path)
    assert pick(sheet["madigan"], "name source closed tally sent walk_ins remaining minutes") == [
        *("Madigan", "reported", False, counts(2, 3, 4), counts(1), counts(green=5)),
        *(
            counts(1, 3, -1),
            {"ground": 16, "air": 13, "source": "estimate", "over_water": False, "ferry": False},
        ),
    ]
    assert (sheet["st-peter"]["source"], sheet["st-clare"]["closed"]) == ("standard", True)

    [inbound] = madigan.get("notifications/?after=1")["results"]
    assert pick(inbound, "seq kind incident load acknowledged_at") == [
        *(2, "inbound", incident["id"], load["id"], None)
    ]
    seen = answered(madigan, f"notifications/{inbound['id']}/acknowledge/", {}, 200)
    assert seen["acknowledged_at"] == "2026-12-18T15:33:00Z"

    moves = {"depart": {}, "divert": {"reason": "Closer"}, "arrive": {}}
    after = [answered(scene, f"loads/{load['id']}/{verb}/", moves[verb], 200) for verb in moves]
    assert [each["status"] for each in after] == ["departed", "departed", "arrived"]
    assert after[1]["destination"] != "madigan"
    second = scene.send(path, "green")
    assert answered(scene, f"loads/{second['id']}/cancel/", {}, 200)["status"] == "canceled"
    assert answered(backup, f"{path}end/", {}, 200)["status"] == "ended"
    assert refusal(backup, f"{path}loads/", **LOAD) == (409, {"detail": "Derailment has ended."})

    first = auditor.all(f"{path}events/")[0]
    assert pick(first, "seq kind actor") == [1, "activated", scene.name]
    assert (first["data"]["name"], len(first["hash"])) == ("Derailment", 64)
    assert datetime.fromisoformat(first["at"]).tzinfo
    assert "Nguyễn Văn An" in auditor.try_get(f"{path}exports/patients.csv").text
    assert auditor.try_get(f"{path}exports/patients.xlsx").content.startswith(b"PK")


def test_a_place_may_be_a_name(scene):
    incident = scene.post("incidents/", place="Madigan")

    assert pick(incident, "latitude longitude located") == [47.1087, -122.5523, True]


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        ({"dril": True}, "dril", "no such field"),
        ({"kind": "flood"}, "kind", "trauma, medical, exposure"),
        ({"latitude": 47}, "longitude", "both"),
        ({"latitude": -122.6, "longitude": 47}, "latitude", "-90"),
        ({"latitude": "nan", "longitude": 47}, "latitude", "valid number"),
        ({"estimate": {"total": -1}}, "estimate", "total"),
        ({"estimate": {"total": 1, "red": 2}}, "total", "add up to 2"),
        ({"region": "atlantis"}, "region", "no region"),
        ({"control": "madigan"}, "control", "not in the control chain"),
        ({"control": "nowhere"}, "control", "no hospital"),
        ({"level": 4}, "level", "levels 1 to 3"),
        ({"name": "a\0b"}, "name", "Null"),
    ],
)
def test_a_bad_activation_is_refused_by_field_and_cause(scene, body, field, cause):
    status, why = refusal(scene, "incidents/", **body)

    assert (status, list(why), Incident.objects.count()) == (400, [field], 0)
    assert cause in str(why[field])


def test_what_dispatch_systems_send_loosely_is_understood(crash, scene):
    patient = {"triage": " RED ", "tag": 1042, "age": "40", "sex": "Female", "name": None}

    load = scene.send(crash, patient, unit=" Medic\r\n4 ", mode="ALS", requested=None)

    assert pick(load, "unit mode") == ["Medic 4", "als"]
    assert pick(load["patients"][0], "triage tag age sex name") == ["red", "1042", 40, "F", ""]


def test_a_request_with_no_token_or_no_json_is_told_what_to_send(scene):
    form = Client().post("/api/v1/incidents/", {"name": "Fire"}, headers=scene.headers)

    assert (form.status_code, Client().get("/api/v1/me/").status_code) == (415, 401)
    assert "Content-Type: application/json" in form.json()["detail"]
    assert "Authorization: Bearer" in Client().get("/api/v1/me/").json()["detail"]


def test_a_post_without_its_final_slash_is_refused_and_not_redirected(crash, scene):
    status, why = refusal(scene, f"{crash}loads", **LOAD)

    assert (status, "ends with a slash" in why["detail"]) == (404, True)


def test_next_leads_through_a_list_without_gap_or_repeat(crash, control, scene):
    second = control.activate()

    assert [each["id"] for each in scene.all("incidents/?limit=1")] == [
        scene.get(path)["id"] for path in (second, crash)
    ]
    assert control.all(f"{crash}events/?limit=2") == control.get(f"{crash}events/")["results"]
    assert scene.all("hospitals/?limit=1") == scene.get("hospitals/")["results"]
    assert list(scene.try_get("notifications/?after=latest").json()) == ["after"]


def test_a_program_looks_up_its_token_and_hospital_ids(region):
    caller = Caller(region, "receiver", "madigan")

    def ids(query):
        return [each["id"] for each in caller.all(f"hospitals/{query}")]

    assert pick(caller.get("me/"), "role region hospital") == ["receiver", "thurston", "madigan"]
    assert ids("") == ["capital", "st-peter"]
    assert ids("?search=general+tacoma") == ids("?search=tacoma") == ["tacoma"]
    assert ids("?search=%25") == []


def test_the_same_key_gives_the_first_answer_again_and_changes_nothing(crash, scene, clock):
    first = scene.try_post(f"{crash}loads/", LOAD, key="call-1")
    scene.post(f"loads/{first.json()['id']}/depart/")
    scene.post(f"{crash}end/")
    events = Event.objects.count()

    again = scene.try_post(f"{crash}loads/", dict(reversed(LOAD.items())), key="call-1")

    assert (again.status_code, again.content) == (201, first.content)
    assert (Load.objects.count(), Event.objects.count()) == (1, events)
    clock.advance(days=7, seconds=1)
    assert not Reply.objects.exists()


def test_a_key_belongs_to_one_caller_and_one_request(crash, scene, control):
    scene.try_post(f"{crash}loads/", LOAD, key="1")

    other_body = scene.try_post(f"{crash}loads/", LOAD | {"unit": "Medic 5"}, key="1")
    other_route = scene.try_post(f"{crash}end/", key="1")
    other_caller = control.try_post(f"{crash}loads/", LOAD, key="1")

    assert [each.status_code for each in (other_body, other_route, other_caller)] == [409, 409, 201]
    assert list(other_body.json()) == ["Idempotency-Key"]
    assert Load.objects.count() == 2


def test_a_refused_request_does_not_use_up_its_key(crash, scene):
    assert scene.try_post(f"{crash}loads/", {"unit": "Medic 4"}, key="1").status_code == 400
    assert scene.try_post(f"{crash}loads/", LOAD, key="1").status_code == 201
