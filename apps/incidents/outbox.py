"""The notifications of one change. Each names its audience, and all are stored at the end."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import TypedDict, Unpack

from apps.accounts.actors import Role
from apps.core.text import DRILL
from apps.incidents.models import Incident, Load, Surge
from apps.notifications import addresses
from apps.notifications.inboxes import deliver
from apps.notifications.models import Kind, Note, Notification
from apps.notifications.push import announce_change


class Extras(TypedDict, total=False):
    alarm: bool  # It rings until it is acknowledged, and escalates if it is not.
    load: Load | None
    note: Note | None
    cause: Notification | None


class Outbox:
    def __init__(self, incident: Incident, now: datetime) -> None:
        self.incident, self.now = incident, now
        self.waiting: list[Notification] = []

    def about(self, other: Incident) -> "Outbox":
        """The same outbox, for another incident that this change bears on."""
        outbox = Outbox(other, self.now)
        outbox.waiting = self.waiting
        return outbox

    def receiver(self, hospital_id: str, kind: Kind, text: str, **extras: Unpack[Extras]) -> None:
        self._add(addresses.receiver(hospital_id), kind, text, extras)

    def site(self, hospital_id: str, kind: Kind, text: str, **extras: Unpack[Extras]) -> None:
        self._add(addresses.control(hospital_id), kind, text, extras)

    def scene(self, kind: Kind, text: str, **extras: Unpack[Extras]) -> None:
        self._add(addresses.scene(self.incident.region_id), kind, text, extras)

    def control(self, kind: Kind, text: str, **extras: Unpack[Extras]) -> None:
        """To control or, with no control, to the scene and the whole chain."""
        if self.incident.control_id:
            self.site(self.incident.control_id, kind, text, **extras)
        else:
            self.everyone_but_control(kind, text, **extras)

    def everyone_but_control(self, kind: Kind, text: str, **extras: Unpack[Extras]) -> None:
        self.scene(kind, text, **extras)
        for hospital_id in self.incident.chain:
            if hospital_id != self.incident.control_id:
                self.site(hospital_id, kind, text, **extras)

    def again(self, earlier: Notification, *, to: str) -> None:
        """Ring in another inbox with an alarm that is still open."""
        self._add(
            to,
            Kind(earlier.kind),
            earlier.text.removeprefix(DRILL),
            Extras(
                alarm=True,
                load=self.incident.loads.filter(pk=earlier.load or 0).first(),
                note=earlier.note,
                cause=earlier.cause,
            ),
        )

    def _add(self, address: str, kind: Kind, text: str, extras: Extras) -> None:
        incident, alarm, load = self.incident, extras.get("alarm", False), extras.get("load")
        wait = timedelta(seconds=incident.plan.timers.acknowledge_seconds)
        self.waiting.append(
            Notification(
                inbox_id=address,
                kind=kind,
                created_at=self.now,
                text=incident.marked(text),
                note=extras.get("note"),
                incident=incident.pk,
                load=load.pk if load else None,
                drill=incident.drill,
                cause=extras.get("cause"),
                alarm=alarm,
                escalate_at=self.now + wait if alarm else None,
            )
        )

    def send(self, *, hospitals: Iterable[str]) -> None:
        self.prepare()
        deliver(self.waiting)
        self.announce(hospitals)

    def prepare(self) -> None:
        """No drill rings where something real is going on."""
        alarmed = {
            owner
            for each in self.waiting
            for role, owner in [addresses.split(each.inbox_id)]
            if role is not Role.SCENE and each.kind in {Kind.POLL, Kind.ACTIVATION}
        }
        if self.incident.drill:
            self._stay_quiet_where_it_is_real()
        elif alarmed:
            _silence_drills_at(alarmed)

    def announce(self, hospitals: Iterable[str]) -> None:
        """Have the incident's boards, and those of these hospitals, drawn again."""
        incident = self.incident
        announce_change(_boards_of(incident) | _inboxes_at(hospitals), incident=incident.pk)

    def region(self) -> None:
        """Have the boards of all its hospitals drawn again, which say that there is an incident."""
        if not self.incident.drill:
            everyone = self.incident.region.hospitals.values_list("pk", flat=True)
            announce_change(_inboxes_at(everyone), incident=None)

    def _stay_quiet_where_it_is_real(self) -> None:
        if alarms := [each for each in self.waiting if each.alarm]:
            real = Incident.objects.going_on().filter(drill=False)
            busy = _inboxes_at(
                Surge.objects.filter(drill=False, ended_at=None)
                .values_list("hospital", flat=True)
                .union(real.values_list("control"), real.values_list("asked"))
            )
            for each in alarms:
                if each.inbox_id in busy:
                    each.alarm, each.escalate_at = False, None


def _silence_drills_at(hospitals: set[str]) -> None:
    ringing = Notification.objects.open().filter(
        inbox__in=_inboxes_at(hospitals), drill=True, alarm=True
    )
    # One that is locked is being answered at this moment, and a real alarm waits for no drill.
    free = list(ringing.select_for_update(skip_locked=True).values_list("pk", flat=True))
    Notification.objects.filter(pk__in=free).update(alarm=False, escalate_at=None)


def _boards_of(incident: Incident) -> set[str]:
    return {addresses.scene(incident.region_id), *map(addresses.control, incident.chain)}


def _inboxes_at(hospitals: Iterable[str]) -> set[str]:
    return {inbox(each) for each in hospitals for inbox in (addresses.receiver, addresses.control)}
