"""The sheet that the review gives for a past moment is the one that was live then."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest

from apps.core import clock as time
from apps.core.care import Capability
from apps.core.counts import COLORS, Counts
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital
from apps.regions.places import Place
from apps.review.history.past import sheet_at
from apps.review.history.record import Record, read
from apps.review.history.timeline import Timeline
from tests.cast import Caller, make_region
from tests.incidents.stories import SEATTLE, red_left
from tests.review.story import incident_at

SEEDS, STEPS = 2, 35
NEARBY = ["madigan", "st-peter", "st-clare", "tacoma"]


def moves(chance, incident):
    """What control might do next, each with how likely it is."""
    hospital = {"hospital": Hospital.objects.get(pk=chance.choice(NEARBY))}
    counts = Counts(*(chance.randint(0, 2) for _ in COLORS))
    aboard = {"unit": "Medic", "patients": [{"triage": c} for c in chance.choices(COLORS, k=2)]}
    lost = {"lost": chance.choice([None, None, Capability.TRAUMA])}
    until = chance.choice([None, time.now() + timedelta(seconds=150)])
    earlier = time.now() - timedelta(minutes=chance.randint(0, 9))
    on_paper = {"destination": hospital["hospital"], "departed_at": earlier, "arrived_at": earlier}
    place = Place(name="", position=Position(47.08 + chance.random() / 10, -122.6))
    yield 5, actions.send_load, aboard
    yield 4, actions.report_tally, hospital | {"tally": counts}
    yield 1, actions.decline_tally, hospital
    yield 2, actions.report_walk_ins, hospital | {"counts": counts}
    yield 2, actions.close, hospital | lost | {"reason": "Flood", "until": until}
    yield 1, actions.reopen, hospital | lost
    yield 1, actions.enter_past_load, aboard | on_paper
    yield 1, actions.correct_travel, hospital | {"ground": chance.randint(5, 50)}
    yield 0.5, actions.relocate, {"place": place}
    yield 0.4, actions.end, {}
    if loads := list(incident.loads.order_by("pk")):
        load = {"load": chance.choice(loads)}
        yield 1, actions.arrive, load
        yield 1, actions.cancel, load
        yield 2, actions.divert, load | {"reason": "Full"}
    if patients := list(incident.patients.all()):
        patient = {"patient": chance.choice(patients)}
        color = chance.choice([*COLORS, "black"])
        yield 2, actions.update_patient, patient | {"details": {"triage": color}}
        yield 1, actions.withdraw_patient, patient


@pytest.mark.parametrize("seed", range(SEEDS))
def test_with_incidents_and_a_drill_sharing_hospitals(seed, control, clock):
    chance, actor, seen = random.Random(seed), control.actor, []
    control.activate(drill=True)
    for step in range(STEPS):
        if Incident.objects.live().filter(drill=False).count() < 2:
            control.activate(name=f"Crash {step}", latitude=47.05 + chance.random() / 5)
        incident = chance.choice(list(Incident.objects.order_by("pk")))
        options = list(moves(chance, incident))
        _, action, details = chance.choices(options, [weight for weight, *_ in options])[0]
        with suppress(Refusal):
            action(actor, incident, **details)
        seen += [(each.pk, time.now(), Sheet(each).rows) for each in Incident.objects.live()]
        clock.advance(seconds=chance.choice([1, 20, 90]))

    records = {each.pk: Record(each) for each in Incident.objects.all()}
    for number, moment, live in seen:
        assert sheet_at(records[number], moment) == live, (number, moment)
    assert any(row.elsewhere.total for *_, rows in seen for row in rows)
    for record in records.values():
        stored = record.incident.events.all()
        assert [each.happening for each in record.entries] == [each.happening for each in stored]
        assert all(Timeline(record).sentence(each.happening, each.at) for each in record.entries)


def test_a_closure_that_outlives_its_incident_expires_on_the_next_ones_sheet(control, crash, clock):
    until = time.now() + timedelta(minutes=30)
    madigan = Hospital.objects.get(pk="madigan")
    actions.close(control.actor, incident_at(crash), hospital=madigan, reason="Flood", until=until)
    control.post(f"{crash}end/")
    clock.advance(minutes=10)
    record = Record(incident_at(control.activate()))

    def is_closed(moment):
        return next(row.closed for row in sheet_at(record, moment) if row.id == "madigan")

    assert is_closed(until - timedelta(seconds=1))
    assert not is_closed(until)


def test_a_load_reads_the_same_row_by_row_as_whole_whatever_a_name_holds(control, clock):
    Hospital.objects.filter(pk="madigan").update(name='Mad},{"id":"sheet":[{"id":}]},"note":')
    crash = control.activate()
    control.send(crash, "red", unit='"sheet":[{"id":')
    control.send(crash, "red")
    incident = incident_at(crash)

    entries = read(incident.events.filter(kind="load_assigned"))

    assert [each.happening for each in entries] == [
        each.happening for each in incident.events.filter(kind="load_assigned")
    ]
    first, second = (each.happening.decision.sheet for each in entries)
    assert first[-1] is second[-1]


@pytest.mark.parametrize("first", [0, 1])
def test_two_plans_share_one_default_whichever_asks_first_or_takes_a_tally_back(
    first, hospitals, clock
):
    plans = {"generous": "king-county", "sparing": "standard-tally"}
    sites = [Caller(make_region(*each), "control", "st-peter") for each in plans.items()]
    paths = {site: site.activate(**SEATTLE) for site in (sites[first], sites[1 - first])}

    def red_places():
        clock.advance(seconds=1)
        for each in Incident.objects.all():
            assert sheet_at(Record(each), time.now()) == Sheet(each).rows
        return [red_left(site, path, "harborview") for site, path in paths.items()]

    assert red_places() == [6, 6]
    sites[1].tally(paths[sites[1]], 0, 0, 0, hospital="harborview")
    assert red_places() == [0, 0]
    slip = {"hospital": "harborview", "withdrawn": True}
    assert sites[0].try_post(f"{paths[sites[0]]}tallies/", slip).status_code == 409
    sites[1].post(f"{paths[sites[1]]}tallies/", **slip)
    assert red_places() == [6, 6]
