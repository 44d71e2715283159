"""The hospitals that are not taking part."""

from collections.abc import Iterator
from functools import partial

from apps.drills.inventing import FIRST_LOAD_MINUTE
from apps.drills.replay import report
from apps.drills.simulator.cast import Cast, Move
from apps.incidents import actions
from apps.incidents.models import Load
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification, Page


def moves(cast: Cast) -> Iterator[Move]:
    yield from _answers_to_the_poll(cast)
    yield from _answers_to_alarms(cast)
    yield from _transfers_asked_for(cast)
    for load in cast.incident.loads.filter(status=Load.Status.DEPARTED):
        if stand_in := cast.player(addresses.receiver(load.destination_id or "")):
            there = cast.arrival_of(load)
            yield Move(there, partial(actions.arrive, stand_in, cast.incident, load=load))


def leave_in_peace(cast: Cast) -> None:
    """A drill does not ring or page a hospital that was left out of it."""
    taking_part, incident = cast.simulation.taking_part, cast.incident.pk
    if taking_part is None:
        return
    # Locked rows are being answered or sent, and waiting for one could deadlock.
    ringing = Notification.objects.open().filter(incident=incident, alarm=True)
    theirs = ringing.exclude(inbox__in=cast.people).select_for_update(skip_locked=True)
    Notification.objects.filter(pk__in=[each.pk for each in theirs]).update(alarm=False)
    unsent = Page.objects.filter(incident=incident, state=Page.State.PENDING, attempts=0)
    pages = unsent.exclude(contact__hospital__in=taking_part)
    for page in pages.select_for_update(skip_locked=True, of=["self"]):
        page.delete()


def _answers_to_the_poll(cast: Cast) -> Iterator[Move]:
    """With no tally in the scenario, a hospital is silent, unless a nurse might then phone it."""
    incident, simulation = cast.incident, cast.simulation
    before_any_load = FIRST_LOAD_MINUTE * 60 / simulation.speed
    allowed = min(cast.timers.poll_seconds, cast.timers.acknowledge_seconds, before_any_load)
    for entry in incident.entries.exclude(answer_by=None).select_related("hospital").order_by("pk"):
        if stand_in := cast.player(addresses.receiver(entry.hospital_id)):
            at = cast.reaction(entry.polled_at, within=allowed, who=entry.hospital_id)
            if tally := simulation.first_tallies.get(entry.hospital.key):
                yield Move(at, partial(report, stand_in, incident, entry.hospital, tally))
            elif simulation.taking_part:
                yield Move(at, partial(actions.decline_tally, stand_in, incident))


def _answers_to_alarms(cast: Cast) -> Iterator[Move]:
    incident = cast.incident
    asked = addresses.control(incident.asked_id or "")
    unread = Notification.objects.open().filter(incident=incident.pk).exclude(kind=Kind.POLL)
    for each in unread.order_by("pk"):
        if player := cast.player(each.inbox_id):
            allowed = min(cast.timers.acknowledge_seconds, cast.timers.accept_seconds)
            at = cast.reaction(each.created_at, within=allowed / 4, who=each.inbox_id)
            if each.kind == Kind.ACTIVATION and (each.inbox_id == asked or not incident.control_id):
                yield Move(at, partial(actions.accept, player, incident))
            yield Move(at, partial(actions.acknowledge, player, each.pk))


def _transfers_asked_for(cast: Cast) -> Iterator[Move]:
    """A stand-in for control finds a vehicle for each patient whom a hospital wants moved on."""
    incident = cast.incident
    control = incident.control_id and cast.player(addresses.control(incident.control_id))
    if control and not incident.ended_at:
        for patient in incident.patients.movable().filter(to_move=True)[:1]:
            unit = f"Transfer {patient.number}"
            send = partial(actions.transfer, control, incident, unit=unit, patients=[patient.pk])
            yield Move(cast.simulation.last_step_at, send)
