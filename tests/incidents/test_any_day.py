"""Every action and correction in any order, in two incidents and a drill on shared hospitals."""

import os
from collections import Counter
from dataclasses import replace

import hypothesis
import pytest
from django.db import connection, transaction
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from apps.allocation.estimate import Estimate
from apps.core import clock as time
from apps.core.care import Capability, Mode
from apps.core.counts import COLORS, Counts
from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.incidents import actions
from apps.incidents.models import Incident, Load, Outage, Patient, Surge
from apps.incidents.models.state import Status
from apps.incidents.queries.concerns import concerns_of
from apps.incidents.queries.sheet import Sheet
from apps.notifications.models import Notification
from apps.regions.models import Hospital
from apps.regions.places import Place
from apps.review.history.past import sheet_at
from apps.review.history.record import Record
from tests.cast import DUPONT

DAYS = int(os.environ.get("HC_TEST_DAYS", "8"))
PHASES = [Phase.generate]
pytestmark = pytest.mark.slow

HOSPITALS = ["madigan", "st-peter", "st-clare", "mary-bridge"]
picks, hospitals = st.integers(0, 30), st.sampled_from(HOSPITALS)
colors = st.sampled_from([color.value for color in COLORS])
patients = st.fixed_dictionaries(
    {"triage": colors}, optional={"age": st.sampled_from([4, 50]), "tag": st.sampled_from("AB")}
)
loadfuls = st.lists(patients, min_size=1, max_size=3)
tallies = st.builds(Counts, *[st.integers(0, 2)] * 3)


def one(found, pick):
    found = list(found.order_by("pk"))
    return found[pick % len(found)] if found else None


def places():
    """What each hospital that is being counted has left, by its surge."""
    lines = [line for each in Incident.objects.going_on() for line in Sheet(each).lines]
    return {
        line.entry.surge_id: line.row.remaining for line in lines if not line.entry.surge.ended_at
    }


def sheets():
    """All but whose turn it is, which a slip may use up."""
    rows = {(each.pk, row.id): row for each in Incident.objects.live() for row in Sheet(each).rows}
    return {key: replace(row, last_turn=0) for key, row in rows.items()}


@pytest.mark.parametrize("seed", range(2 if connection.vendor == "sqlite" else 4))
def test_whatever_happens_no_place_is_invented_and_nothing_wrong_goes_untold(
    control, backup, scene, clock, region, seed
):
    Hospital.objects.exclude(pk__in=HOSPITALS).update(receives=False)
    sites, medic = {"st-peter": control.actor, "good-sam": backup.actor}, scene.actor
    done = Counter()

    @hypothesis.seed(seed)
    class Day(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.start = transaction.savepoint()

        def teardown(self):
            transaction.savepoint_rollback(self.start)

        def do(self, verb, incident, *, by=None, frees=False, **said):
            """Unless it `frees` places, no hospital may have more of them afterward."""
            incident.refresh_from_db()
            before = places()
            try:
                result = verb(by or sites[incident.control_id], incident, **said)
            except Refusal:
                return None
            done[verb.__name__] += 1
            for surge, left in places().items() if not frees else ():
                offered = before.get(surge, left).at_least_zero()
                assert all(left[color] <= offered[color] for color in COLORS), verb.__name__
            return result

        def incident(self, pick):
            return one(Incident.objects.all(), pick + seed)

        @initialize()
        def begin(self):
            for drill in (False, False, True):
                place, estimate = Place("DuPont", Position(**DUPONT)), Estimate(total=seed * 3)
                actions.activate(
                    control.actor, region=region, place=place, estimate=estimate, drill=drill
                )
            for pick in range(3):
                self.send(pick, [{"triage": "red"}, {"triage": "yellow"}], "M0", Mode.ALS, None)

        @rule(
            pick=picks,
            aboard=loadfuls,
            unit=st.sampled_from(["M1", "M2"]),
            mode=st.sampled_from(Mode),
            to=st.none() | hospitals,
        )
        def send(self, pick, aboard, unit, mode, to):
            incident = self.incident(pick)
            is_again = any("tag" in each for each in aboard)
            said = {"unit": unit, "patients": aboard, "mode": mode, "requested": to}
            self.do(actions.send_load, incident, by=medic, frees=is_again, **said)

        @rule(pick=picks, aboard=loadfuls, to=hospitals, arrived=st.booleans())
        def paper(self, pick, aboard, to, arrived):
            times = {"departed_at": time.now(), "arrived_at": time.now() if arrived else None}
            said = {"unit": "P1", "patients": aboard, "destination": Hospital.objects.get(pk=to)}
            self.do(actions.enter_past_load, self.incident(pick), **said, **times)

        @rule(
            pick=picks,
            verb=st.sampled_from([actions.depart, actions.arrive, actions.cancel]),
            slip=st.booleans(),
        )
        def move(self, pick, verb, slip):
            load, before = one(Load.objects.all(), pick), sheets()
            is_live = not load.incident.ended_at
            frees = verb is actions.cancel and load.may_be_canceled
            moved = self.do(verb, load.incident, load=load, frees=frees)
            if slip and moved and moved.status != load.status:
                if self.do(actions.undo, load.incident, load=load, frees=bool(load.origin_id)):
                    after = sheets()
                    assert not is_live or {key: after[key] for key in before} == before

        @rule(pick=picks)
        def undo(self, pick):
            load = one(Load.objects.all(), pick)
            self.do(actions.undo, load.incident, load=load)

        @rule(pick=picks, to=st.none() | hospitals, by_scene=st.booleans())
        def divert(self, pick, to, by_scene):
            load, there = one(Load.objects.all(), pick), to and Hospital.objects.get(pk=to)
            said = {"load": load, "reason": "Why not", "destination": there}
            self.do(actions.divert, load.incident, by=by_scene and medic, frees=True, **said)

        @rule(pick=picks, aboard=loadfuls, mode=st.none() | st.sampled_from(Mode))
        def correct(self, pick, aboard, mode):
            load = one(Load.objects.all(), pick)
            said = {"load": load, "patients": None if load.origin_id else aboard, "mode": mode}
            self.do(actions.correct_load, load.incident, frees=True, **said)

        @rule(pick=picks, at=hospitals)
        def leave_behind(self, pick, at):
            incident, there = self.incident(pick), Hospital.objects.get(pk=at)
            if self.do(actions.report_walk_ins, incident, counts=Counts(1, 1), hospital=there):
                ids = list(incident.patients.order_by("-pk").values_list("pk", flat=True)[:2])
                if load := self.do(actions.transfer, incident, unit="T2", patients=ids):
                    said = {"load": load, "without": [ids[pick % 2]]}
                    assert self.do(actions.correct_load, incident, frees=True, **said)

        @rule(pick=picks)
        def split(self, pick):
            incident, said = self.incident(pick), {"patients": [{"triage": "green"}] * 12}
            if bus := self.do(actions.send_load, incident, unit="Bus", mode=Mode.BUS, **said):
                self.do(actions.split_load, incident, load=bus, frees=True)

        @rule(pick=picks, at=hospitals)
        def split_a_transfer(self, pick, at):
            incident, there = self.incident(pick), Hospital.objects.get(pk=at)
            if self.do(actions.report_walk_ins, incident, counts=Counts(0, 0, 12), hospital=there):
                ids = list(incident.patients.order_by("-pk").values_list("pk", flat=True)[:12])
                said = {"unit": "Bus 2", "mode": Mode.BUS, "patients": ids}
                if bus := self.do(actions.transfer, incident, **said):
                    self.do(actions.split_load, incident, load=bus, frees=True)

        @rule(pick=picks, at=hospitals, tally=tallies, heard=st.booleans())
        def tally(self, pick, at, tally, heard):
            incident, said = self.incident(pick), {"hospital": Hospital.objects.get(pk=at)}
            verb = actions.record_call if heard else actions.report_tally
            if self.do(verb, incident, tally=tally, frees=True, **said):
                left = Sheet(incident).line(at).row.remaining
                coming = Load.objects.under_way().filter(destination=at).exists()
                assert all(left[color] <= tally[color] for color in COLORS)
                assert coming or left == tally

        @rule(pick=picks, at=hospitals, tally=tallies)
        def correct_tally(self, pick, at, tally):
            said = {"tally": tally, "hospital": Hospital.objects.get(pk=at)}
            self.do(actions.correct_tally, self.incident(pick), frees=True, **said)

        @rule(pick=picks, at=hospitals)
        def withdraw_tally(self, pick, at):
            hospital = Hospital.objects.get(pk=at)
            self.do(actions.withdraw_tally, self.incident(pick), frees=True, hospital=hospital)

        @rule(pick=picks, at=hospitals)
        def withdraw_call(self, pick, at):
            hospital = Hospital.objects.get(pk=at)
            self.do(actions.withdraw_call, self.incident(pick), frees=True, hospital=hospital)

        @rule(pick=picks, at=hospitals, able=st.none() | st.booleans())
        def decon(self, pick, at, able):
            said = {"able": able, "hospital": Hospital.objects.get(pk=at)}
            self.do(actions.report_decon, self.incident(pick), **said)

        @rule(pick=picks, at=hospitals, color=colors, slip=st.booleans())
        def walk_in(self, pick, at, color, slip):
            said = {"counts": Counts(**{color: 2}), "hospital": Hospital.objects.get(pk=at)}
            if self.do(actions.report_walk_ins, self.incident(pick), **said) and slip:
                assert self.do(actions.withdraw_walk_ins, self.incident(pick), frees=True, **said)

        @rule(
            pick=picks,
            details=st.fixed_dictionaries({"triage": colors | st.just("black")}) | patients,
        )
        def update(self, pick, details):
            if patient := one(Patient.objects.current(), pick):
                # Taking back a turn for the worse gives back the second place that it took.
                frees = patient.triage != patient.placed_as
                said = {"patient": patient, "details": details}
                self.do(actions.update_patient, patient.incident, frees=frees, **said)

        @rule(pick=picks, slip=st.booleans())
        def withdraw(self, pick, slip):
            if patient := one(Patient.objects.current().filter(load=None), pick):
                before, frees = (
                    sheets(),
                    not patient.is_known or patient.triage != patient.placed_as,
                )
                self.do(actions.withdraw_patient, patient.incident, patient=patient, frees=frees)
                if slip and self.do(actions.restore_patient, patient.incident, patient=patient):
                    after = sheets()
                    assert {key: after[key] for key in before} == before

        @rule(pick=picks, only_asks=st.booleans())
        def transfer(self, pick, only_asks):
            if patient := one(Patient.objects.movable(), pick):
                verb = actions.ask_to_move if only_asks else actions.transfer
                said = {"hospital": patient.hospital} if only_asks else {"unit": "T1"}
                self.do(verb, patient.incident, patients=[patient.pk], **said)

        @rule(
            pick=picks,
            at=hospitals,
            lost=st.sampled_from([None, Capability.TRAUMA]),
            ends=st.booleans(),
        )
        def outage(self, pick, at, lost, ends):
            said = {"hospital": Hospital.objects.get(pk=at), "lost": lost}
            verb, why = (actions.reopen, {}) if ends else (actions.close, {"reason": "Flood"})
            self.do(verb, self.incident(pick), **said, **why)

        @rule(at=hospitals, status=st.sampled_from(Status))
        def status(self, at, status):
            actor = replace(control.actor, hospital_id=at)
            actions.set_status(actor, Hospital.objects.get(pk=at), status=status, reason="Busy")

        @rule(
            pick=picks,
            verb=st.sampled_from([actions.end, actions.reopen_incident, actions.make_real]),
        )
        def turn(self, pick, verb):
            self.do(verb, self.incident(pick))

        @rule(pick=picks, what=st.sampled_from(["move", "minutes", "hazard", "size", "control"]))
        def amend(self, pick, what):
            incident = self.incident(pick)
            if what == "move":
                self.do(
                    actions.relocate, incident, place=Place("", Position(47 + pick / 50, -122.6))
                )
            elif what == "minutes":
                there = Hospital.objects.get(pk=HOSPITALS[pick % 4])
                self.do(actions.correct_travel, incident, hospital=there, no_road=pick % 3 > 0)
            elif what == "hazard":
                self.do(actions.change_details, incident, contaminated=not incident.contaminated)
            elif what == "size":
                self.do(actions.amend_estimate, incident, total=pick)
            else:
                self.do(actions.take_over, incident, by=list(sites.values())[pick % 2])

        @rule(minutes=st.sampled_from([2, 130]))
        def wait(self, minutes):
            clock.advance(minutes=minutes)

        @invariant()
        def all_is_well(self):
            clock.advance(seconds=1)
            for incident in Incident.objects.going_on():
                sheet = Sheet(incident)
                self.each_load_suits_its_hospital_or_that_was_told(incident, sheet)
                self.only_what_is_true_still_rings(incident, sheet)
                if not incident.ended_at:
                    assert sheet_at(Record(incident), time.now()) == sheet.rows

        def each_load_suits_its_hospital_or_that_was_told(self, incident, sheet):
            told = {key.split()[-2] for key in incident.raised.values_list("key", flat=True)}
            for load in incident.loads.under_way().exclude(
                pk__in=[int(n) for n in told - {"None"}]
            ):
                aboard = list(load.patients.exclude(triage="black"))
                there, row = load.destination, sheet.line(load.destination_id).row
                closures = Outage.objects.in_force(incident, time.now()).filter(
                    lost="", diverting=False
                )
                assert not aboard or not closures.filter(hospital=there)
                assert not there.children_only or all(each.age == 4 for each in aboard)
                has_decon = there.decon if row.decon is None else row.decon
                assert not aboard or has_decon or not incident.contaminated
                assert all(each.triage != "red" or row.level in {1, 2, 3} for each in aboard)
                assert not Surge.objects.filter(patients__load=load).exclude(ended_at=None)
            for row in sheet.rows:
                reds = incident.loads.under_way().filter(destination=row.id, patients__triage="red")
                assert row.remaining.red >= 0 or not reds or told & {str(each.pk) for each in reds}

        def only_what_is_true_still_rings(self, incident, sheet):
            assert set(incident.raised.values_list("key", flat=True)) == {
                concern.key for concern in concerns_of(sheet)
            }
            about_loads = Notification.objects.open().filter(
                incident=incident.pk, text__contains="is bound for", kind="escalation"
            )
            assert not about_loads.filter(raised=None)

    days = settings(max_examples=DAYS, stateful_step_count=25, phases=PHASES)
    run_state_machine_as_test(Day, settings=days)
    assert len(done) > 8
