import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.drills.models import Simulation
from apps.drills.simulator import play_in_the_past
from apps.incidents.models import Incident
from tests.cast import logged_in, make_region
from tests.drills.conftest import EXAMPLE

PAGE = "/review/drills/"
WANTED = {"place": "47.082, -122.676", "patients": 8, "kind": "trauma", "speed": 5}


def test_control_starts_a_drill_and_is_the_first_to_be_asked(region):
    answer = logged_in(region, "control", "good-sam").post(
        PAGE, WANTED | {"taking_part": ["st-peter", "good-sam"], "seed": 0}
    )

    simulation = Simulation.objects.get()
    assert answer.url == f"/incidents/{simulation.incident_id}/"
    assert (simulation.seed, simulation.speed, simulation.scenario.patients) == (0, 5, 8)
    assert (simulation.incident.drill, simulation.incident.asked_id) == (True, "good-sam")


def test_the_large_drill_starts_with_nothing_typed(region):
    admin = logged_in(region, "admin")

    form = admin.get(f"{PAGE}?large").context["form"]
    admin.post(
        PAGE, {each.name: each.value() for each in form if each.value() not in (None, [None])}
    )

    scenario = Simulation.objects.get().scenario
    assert (scenario.patients, sum(len(load.patients) for load in scenario.loads)) == (600, 180)


def test_a_double_click_starts_one_drill(region):
    admin = logged_in(region, "admin")

    admin.post(PAGE, WANTED)

    assert "running already" in admin.post(PAGE, WANTED).text
    assert Incident.objects.count() == 1


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("place", "25.8, -80.2"),
        ("place", ""),
        ("patients", 0),
        ("patients", 1001),
        ("walk_ins", 9),
        ("speed", 0),
        ("seed", -1),
        ("taking_part", "sacred-heart"),
    ],
)
def test_a_mistake_is_shown_at_its_field_and_starts_nothing(region, field, value):
    answer = logged_in(region, "admin").post(PAGE, WANTED | {field: value})

    assert (answer.status_code, list(answer.context["form"].errors)) == (400, [field])
    assert not Incident.objects.exists()


@pytest.mark.parametrize(
    "who", [("receiver", "madigan"), ("scene",), ("auditor",), ("control", "madigan")]
)
def test_only_the_chain_and_the_administrator_start_or_stop_one(region, start, who):
    drill, client = start(), logged_in(region, *who)

    assert client.post(PAGE, WANTED).status_code == 403
    assert client.post(f"{PAGE}{drill.pk}/stop/").status_code == 403


def test_stopping_ends_the_drill_in_that_persons_name_and_offers_its_report(region, start, wait):
    drill, client = start(), logged_in(region, "control", "st-peter")

    client.post(f"{PAGE}{drill.pk}/stop/")
    listed = client.post(f"{PAGE}{drill.pk}/stop/", follow=True).text
    wait(3, minutes=20)

    assert drill.events.get(kind="ended").actor == "st-peter-control"
    assert (drill.loads.count(), Simulation.objects.get().running) == (0, False)
    assert f'href="/review/{drill.pk}/"' in listed
    assert client.get(f"/review/{drill.pk}/").status_code == 200


def test_stop_reaches_no_real_incident_and_no_other_regions_drill(region, start, control):
    drill, real = start(), control.activate().split("/")[1]
    king = make_region("king", "king-county", ["harborview"], "King")

    assert logged_in(region, "admin").post(f"{PAGE}{real}/stop/").status_code == 404
    assert logged_in(king, "admin").post(f"{PAGE}{drill.pk}/stop/").status_code == 404
    assert Incident.objects.live().count() == 2


def test_a_past_incident_is_played_again_from_the_file_on_its_report(region, crash, control, clock):
    control.tally(crash, 3, hospital="madigan")
    control.send(crash, "red", "yellow")
    clock.advance(minutes=2)
    control.tally(crash, 7, hospital="madigan")
    control.post(f"{crash}tallies/", hospital="st-peter", closed=True, reason="Flood")
    control.send(crash, "green")
    control.post(f"{crash}end/")
    client = logged_in(region, "control", "st-peter")
    saved = client.get(f"/review/{Incident.objects.get().pk}/scenario.json").content

    file = SimpleUploadedFile("crash.json", saved)
    client.post(PAGE, WANTED | {"place": "", "speed": 1, "file": file, "taking_part": "capital"})
    play_in_the_past(Simulation.objects.get())

    drill = Incident.objects.get(drill=True)
    assert sorted(drill.patients.values_list("triage", flat=True)) == ["green", "red", "yellow"]
    assert drill.events.filter(kind="tally_reported").count() == 2
    assert drill.events.filter(kind="outage_began").count() == 1
    # St. Clare was silent then. Now nobody is told to phone it.
    assert not drill.events.filter(kind="escalated").exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"id,name", "is not valid JSON"),
        (b"9" * 5000, "is not valid JSON"),
        (EXAMPLE.read_bytes(), "not on the list: St. Clare and St. Peter"),
        (EXAMPLE.read_bytes().replace(b'"triage": "red"', b'"triage": "rde"'), "timeline[4]"),
    ],
    ids=["no scenario", "an endless number", "other hospitals", "a bad load"],
)
def test_a_file_that_cannot_be_played_starts_nothing_and_says_why(region, content, cause):
    file = SimpleUploadedFile("old.json", content)

    assert cause in logged_in(region, "admin").post(PAGE, WANTED | {"file": file}).text
    assert not Incident.objects.exists()
