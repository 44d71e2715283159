from django.test import Client

from apps.incidents import actions
from apps.review.models import Critique
from tests.cast import Caller, logged_in, make_region
from tests.review.story import incident_at, words_of


def test_the_agency_reads_each_critique_and_sees_who_owes_one(derailment, region, agency):
    address = f"/review/{derailment.pk}/"
    madigan, scene = logged_in(region, "receiver", "madigan"), logged_in(region, "scene")
    madigan.post(f"{address}critique/", {"well": "A first draft"})
    madigan.post(f"{address}critique/", {"well": "The poll came early"})
    scene.post(f"{address}critique/", {"problems": "One bar of signal"})

    findings = words_of(agency.get(f"{address}findings/"))
    assert "What worked The poll came early madigan-receiver, Madigan" in findings
    assert "One bar of signal" in findings
    missing = findings.partition("Nothing yet from")[2].partition("What worked")[0]
    assert "St. Clare St. Peter" in missing
    assert "Madigan" not in missing
    assert "A first draft" not in findings
    assert "The poll came early" in words_of(madigan.get(f"{address}critique/"))
    assert "One bar" not in words_of(madigan.get(f"{address}findings/"))
    assert "Handed in" in words_of(scene.get("/review/"))


def test_a_medic_writes_the_scenes_critique_through_the_link_for_as_long_as_the_review_runs(
    control, crash, agency, clock
):
    incident, phone = incident_at(crash), Client()
    link = f"/pass/{actions.invite_scene(control.actor, incident, name='Medic 4')}/"
    control.post(f"{crash}end/")
    clock.advance(days=4)
    actions.tick()

    address = f"/review/{incident.pk}/critique/"
    assert f'href="{address}"' in phone.get(link, follow=True).text
    phone.post(address, {"problems": "One bar of signal"})
    assert "One bar of signal Medic 4" in words_of(agency.get(f"/review/{incident.pk}/findings/"))
    assert phone.get(f"/review/{incident.pk}/forms/patients/").status_code == 403

    clock.advance(days=2)
    actions.tick()
    assert Client().get(link).status_code == 404


def test_a_critique_is_refused_while_live_or_empty_and_what_was_typed_stays(control, crash, region):
    address = f"/review/{incident_at(crash).pk}/critique/"
    madigan = logged_in(region, "receiver", "madigan")

    early = words_of(madigan.post(address, {"well": "So far so good"}))
    assert "is still live" in early
    assert "So far so good" in early
    control.post(f"{crash}end/")
    assert "Answer at least one question" in words_of(madigan.post(address, {"well": " "}))
    assert not Critique.objects.exists()


def test_a_plan_with_a_critique_sheet_asks_its_questions(hospitals, clock):
    region = make_region(plan="north-coast")
    control = Caller(region, "control", "st-peter")
    control.post(f"{(path := control.activate())}end/")

    page = logged_in(region, "scene").get(f"/review/{incident_at(path).pk}/critique/")
    assert "Loading and destinations" in words_of(page)


def test_findings_reach_all_who_took_part_once(
    derailment, region, agency, control, scene, madigan, st_clare
):
    address = f"/review/{derailment.pk}/findings/"
    for _ in range(2):
        agency.post(address, {"text": "Keep the sound on."})

    def told(caller):
        return sum("Keep the sound on." in each["text"] for each in caller.inbox())

    assert [told(each) for each in (madigan, st_clare, scene, control)] == [1, 1, 1, 1]
    assert told(Caller(region, "receiver", "capital")) == 0
    assert "Keep the sound on." in words_of(logged_in(region, "receiver", "madigan").get(address))


def test_a_receiver_sends_no_findings_and_an_auditor_gives_no_critique(derailment, region, agency):
    madigan = logged_in(region, "receiver", "madigan")

    sent = madigan.post(f"/review/{derailment.pk}/findings/", {"text": "All was well."})
    given = agency.post(f"/review/{derailment.pk}/critique/", {"well": "All."})

    assert "may do that" in words_of(sent)
    assert "may do that" in words_of(given)
    assert not derailment.findings.exists()
    assert not derailment.critiques.exists()


def test_a_review_is_due_then_overdue_then_done(derailment, agency, clock):
    assert "1 review is due Derailment Due 2026-12-23 08:13 PST" in words_of(agency.get("/review/"))
    clock.advance(days=5, minutes=1)
    assert "Overdue since 2026-12-23" in words_of(agency.get("/review/"))
    agency.post(f"/review/{derailment.pk}/findings/", {"text": "Keep the sound on."})

    listed = words_of(agency.get("/review/"))
    assert "Findings sent 2026-12-23" in listed
    assert "is due" not in listed


def test_no_review_is_required_of_a_drill_or_below_the_plans_level(hospitals, clock):
    region = make_region(plan="standard-tally")
    control = Caller(region, "control", "st-peter")
    for name, total, drill in [("Small", 6, False), ("Large", 60, False), ("Exercise", 60, True)]:
        control.post(f"{control.activate(total, name=name, drill=drill)}end/")

    assert "1 review is due Large" in words_of(logged_in(region, "auditor").get("/review/"))
