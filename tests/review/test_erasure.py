from io import StringIO

import pytest
from django.apps import apps
from django.core.management import call_command

from apps.core.refusals import Conflict
from apps.incidents.actions.viewing import record_view
from apps.review.actions.critique import give_critique, send_findings
from apps.review.actions.erasure import Sweeper
from apps.review.history.verifying import Checkpoint, verify
from tests.review.story import incident_at, words_of

NAME = "ZEBEDEE"


def erase_details(*arguments):
    call_command("erase_details", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


def tables_naming_the_patient():
    return {each.__name__ for each in apps.get_models() if NAME in str(list(each.objects.values()))}


@pytest.fixture
def named(control, scene, madigan, auditor, clock):
    """An ended incident with a patient's name in every place that takes free text."""
    path = control.activate(description=NAME)
    patient = {"triage": "red", "name": NAME, "tag": NAME, "injuries": NAME}
    body = {"unit": "Medic 1", "patients": [patient], "destination": "st-clare", "reason": NAME}
    load = control.try_post(f"{path}loads/", body, key="once").json()
    control.post(f"loads/{load['id']}/divert/", reason=NAME)
    madigan.post(f"{path}tallies/", closed=True, reason=NAME)
    control.post(f"{path}searches/", name=NAME)
    scene.post(f"{path}messages/", to="control", text=NAME)
    control.post(f"{path}end/")
    give_critique(madigan.actor, incident_at(path), answers={"well": NAME})
    send_findings(auditor.actor, incident_at(path), text=NAME)
    return incident_at(path)


def test_no_table_names_the_patient_afterward_and_the_record_still_verifies(named, agency):
    assert tables_naming_the_patient() >= {"Patient", "Note", "Reply", "Critique", "Incident"}
    before = Checkpoint(named.last_seq, named.last_hash)

    erase_details(named.pk)

    named.refresh_from_db()
    assert tables_naming_the_patient() == set()
    assert not verify(named, checkpoint=before).fault
    assert "1 patient (1 red)" in words_of(agency.get(f"/review/{named.pk}/"))
    assert "Erased by command" in words_of(agency.get(f"/review/{named.pk}/record/"))


def test_the_clock_erases_once_the_retention_period_is_over(named, region, clock):
    region.retention_days = 30
    region.save()
    sweep = Sweeper()

    clock.advance(days=29, hours=23)
    sweep()
    assert tables_naming_the_patient()
    clock.advance(hours=1)
    for _ in range(3):
        sweep()
    assert not tables_naming_the_patient()
    assert named.events.filter(kind="details_erased").count() == 1


def test_a_late_critique_is_erased_after_a_period_of_its_own(named, region, madigan, clock):
    region.retention_days = 30
    region.save()
    clock.advance(days=30)
    erase_details()
    give_critique(madigan.actor, named, answers={"well": NAME})

    erase_details()
    assert tables_naming_the_patient() == {"Critique"}
    clock.advance(days=29)
    record_view(madigan.actor, named, "the patient log")  # Looking does not put it off.
    clock.advance(days=1)
    erase_details()
    assert not tables_naming_the_patient()


def test_nothing_is_erased_with_no_period_set_or_in_a_dry_run(named, clock):
    clock.advance(days=4000)

    assert "of 0 incidents" in erase_details()
    assert "Would erase the patient details of 1 incident" in erase_details(named.pk, "--dry-run")
    assert "Patient" in tables_naming_the_patient()


def test_a_live_incident_is_not_erased(crash):
    with pytest.raises(Conflict, match="is live"):
        erase_details(incident_at(crash).pk)
