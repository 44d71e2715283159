"""The record: whole, unchangeable, and free of anything that names a patient."""

import pytest
from django.db import IntegrityError, connection, transaction

from apps.incidents.models import Event, Incident
from apps.notifications.models import Note, Notification
from tests.cast import Caller, make_region
from tests.incidents.stories import move, refusal


@pytest.mark.parametrize(
    "statement", ["UPDATE incidents_event SET actor = 'nobody'", "DELETE FROM incidents_event"]
)
def test_the_database_itself_refuses_to_change_the_record(crash, statement):
    before = list(Event.objects.values())

    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        connection.cursor().execute(statement)

    assert list(Event.objects.values()) == before != []


def test_a_refused_change_leaves_nothing_behind(crash, region):
    capital = Caller(region, "receiver", "capital")
    before = Event.objects.count(), Notification.objects.count(), Incident.objects.get().last_hash

    refusal(capital, f"{crash}tallies/", red=1, yellow=1, green=1, seen=99)

    after = Event.objects.count(), Notification.objects.count(), Incident.objects.get().last_hash
    assert after == before
    assert capital.all("incidents/") == []


def test_no_patient_detail_or_free_text_enters_an_event_or_a_stored_notification(hospitals, clock):
    region = make_region(plan="orange-county")
    control, backup = (Caller(region, "control", each) for each in ("st-peter", "good-sam"))
    scene, peter = Caller(region, "scene"), Caller(region, "receiver", "st-peter")
    details = {"tag": "SECRET1", "name": "secret", "injuries": "secret", "age": 117, "sex": "X"}
    patient = {"triage": "yellow", **details}

    crash = scene.activate(description="secret")
    backup.post(f"{crash}decline/", reason="secret")
    control.post(f"{crash}accept/")
    scene.post(f"{crash}details/", description="secret too")
    load = control.send(crash, patient, destination="st-peter", reason="secret")
    scene.send(crash, patient, requested="secret")
    peter.post(f"patients/{load['patients'][0]['id']}/", name="secret too", triage="red")
    peter.post(f"{crash}outages/", reason="secret")
    peter.post(f"{crash}messages/", to="control", text="secret", urgent=True)
    scene.post(f"{crash}progress/", text="secret")
    scene.post(f"{crash}patients/", patients=[patient])
    control.post(f"{crash}searches/", name="secret", tag="SECRET1", age=117)
    move(control, load, "divert", reason="secret")
    clock.advance(minutes=45)
    backup.post(f"{crash}take-over/")
    move(backup, load, "cancel", reason="secret")
    backup.post(f"{crash}end/")

    stored = [*Event.objects.values_list("body"), *Notification.objects.values_list("text")]
    for forbidden in ("secret", '"age":', "age 117", '"sex":'):
        assert [text for (text,) in stored if forbidden in text.lower()] == []
    assert Note.objects.filter(text__contains="secret").count() > 8
    previous = ""
    for event in Event.objects.all():
        assert event.happening.kind == event.kind
        assert event.hash == event.hash_after(previous)
        previous = event.hash
