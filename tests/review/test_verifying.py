from io import StringIO

import pytest
from django.core.management import call_command

from apps.core.refusals import Refusal
from apps.incidents.models import Incident
from tests.review.story import incident_at, words_of


def verify_record(*arguments):
    call_command("verify_record", *arguments, stdout=(printed := StringIO()))
    return printed.getvalue()


def stand_down(receiver):
    return receiver.inbox("stand_down")[0]["text"]


def rehash(incident):
    """What a careful forger would do, so that the chain looks whole."""
    previous = ""
    for event in incident.events.all():
        previous = event.hash = event.hash_after(previous)
        event.save()
    Incident.objects.filter(pk=incident.pk).update(last_seq=event.seq, last_hash=previous)


def test_a_whole_record_verifies_and_agrees_with_the_stand_down(derailment, madigan):
    assert f"Checkpoint {derailment.last_seq}:{derailment.last_hash}" in verify_record()
    assert "The checkpoint agrees." in verify_record("--checkpoint", stand_down(madigan))


def test_the_command_and_the_report_name_the_first_changed_event(unguarded, agency):
    changes = {
        16: {"actor": "Else"},
        12: {"body": "{"},
        7: {"kind": "odd"},
        3: {"at": "2026-01-01T00:00Z"},
    }
    for seq, change in changes.items():
        unguarded.events.filter(seq=seq).update(**change)

        with pytest.raises(Refusal, match=f"Event {seq} is not as it was written"):
            verify_record()
        assert f"be trusted. Event {seq} is not" in words_of(agency.get(f"/review/{unguarded.pk}/"))
    assert agency.get(f"/review/{unguarded.pk}/scenario.json").status_code == 409


def test_the_review_opens_and_names_the_gap_whichever_events_are_gone(unguarded, agency):
    for gone in (["polled"], ["activated", "control_taken"], ["load_assigned", "ended"]):
        unguarded.events.filter(kind__in=gone).delete()
        left = set(unguarded.events.values_list("seq", flat=True))
        first = min(set(range(1, unguarded.last_seq)) - left)

        for page in ("", "record/"):
            assert f"Event {first} is missing" in words_of(
                agency.get(f"/review/{unguarded.pk}/{page}")
            )
        assert agency.get(f"/review/{unguarded.pk}/moment/").status_code == 200


def test_a_record_cut_short_is_found_out(unguarded):
    unguarded.events.filter(seq__gt=20).delete()

    with pytest.raises(Refusal, match="Event 21 is missing"):
        verify_record(unguarded.pk)


@pytest.mark.parametrize("fault", ["was rewritten", "is missing"])
def test_only_a_checkpoint_exposes_a_forger_who_mends_the_chain(unguarded, madigan, agency, fault):
    checkpoint = stand_down(madigan)
    if fault == "was rewritten":
        unguarded.events.filter(seq=7).update(actor="Someone else")
    else:
        unguarded.events.filter(seq__gt=20).delete()
    rehash(unguarded)

    assert "The record is whole" in verify_record()
    with pytest.raises(Refusal, match=fault):
        verify_record(unguarded.pk, "--checkpoint", checkpoint)
    with pytest.raises(Refusal, match="No record holds that checkpoint"):
        verify_record("--checkpoint", checkpoint)
    page = agency.get(f"/review/{unguarded.pk}/record/", {"checkpoint": checkpoint})
    assert "does not agree with that checkpoint" in words_of(page)


def test_a_checkpoint_holds_while_the_record_grows(derailment, madigan, agency):
    agency.get(f"/review/{derailment.pk}/forms/patients.csv")
    page = agency.get(f"/review/{derailment.pk}/record/", {"checkpoint": stand_down(madigan)})

    assert f"The checkpoint agrees. Events 1 to {derailment.last_seq} are" in words_of(page)


@pytest.mark.parametrize(
    ("arguments", "refusal"),
    [(["--checkpoint", "12:abc"], "64 hexadecimal digits"), (["9" * 30], "There is no incident")],
)
def test_a_miscopied_checkpoint_or_number_is_refused(db, arguments, refusal):
    with pytest.raises(Refusal, match=refusal):
        verify_record(*arguments)


def test_another_incidents_checkpoint_is_not_taken_for_tampering(derailment, control, madigan):
    other = incident_at(control.activate())

    with pytest.raises(Refusal, match="another incident's"):
        verify_record(other.pk, "--checkpoint", stand_down(madigan))
