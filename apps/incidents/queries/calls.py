"""Control's call list: for each hospital that has not seen its alarms, all that it must be told."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q

from apps.accounts.actors import Role
from apps.core import clock
from apps.core.care import Mode
from apps.core.counts import COLORS, Counts
from apps.incidents import wording
from apps.incidents.models import Call, Incident, Load
from apps.incidents.outbox import DRILL
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification
from apps.notifications.presence import Screen, screens
from apps.regions.models import Hospital

LONGEST_CALL = timedelta(minutes=3)  # After that, whoever took it may have been called away.


@dataclass(frozen=True)
class CallLine:
    hospital: Hospital
    alarms: list[Notification]  # Oldest first.
    coming: list[Load]  # Those that it has not heard of, the sickest and then the soonest first.
    call: Call | None
    has_screen: bool
    over_water: bool  # So the minutes of what is coming by road may be far too few.

    @property
    def counts(self) -> Counts:
        return sum((load.counts for load in self.coming), Counts())

    @property
    def is_polled(self) -> bool:
        return any(alarm.kind == Kind.POLL for alarm in self.alarms)

    @property
    def is_being_made(self) -> bool:
        return self.call is not None and not self.call.unanswered

    @property
    def order(self) -> tuple[int, bool, bool, datetime]:
        """By harm, then those that nobody has tried, then by time to arrival."""
        if self.coming:
            return _harm(self.coming[0]), bool(self.call), False, _due(self.coming[0])
        only_polled = all(alarm.kind == Kind.POLL for alarm in self.alarms)
        is_lesser = self.hospital.trauma_level not in {1, 2, 3}
        return len(COLORS) + only_polled, bool(self.call), is_lesser, self.alarms[0].created_at

    def script(self, incident: Incident, *, now: datetime) -> list[str]:
        said = ["This is a DRILL."] * incident.drill
        said += [wording.NOT_A_DRILL] * any(
            n.text.startswith(wording.NOT_A_DRILL) for n in self.alarms
        )
        said += [wording.script(incident, load, now=now) for load in self.coming]
        said += ["Those minutes are in a line over water: they may be longer."] * self.over_water
        others = [each for each in self.alarms if each.kind not in {Kind.INBOUND, Kind.POLL}]
        said += [each.full_text.removeprefix(DRILL) for each in others]
        return [*said, wording.poll(incident)] if self.is_polled else said


def call_list(incident: Incident) -> list[CallLine]:
    """A hospital is on it once an alarm is overdue, or at once if no screen of its can ring."""
    ringing = Notification.objects.open().filter(
        incident=incident.pk, alarm=True, inbox__address__startswith=f"{Role.RECEIVER}:"
    )
    missed = defaultdict(list)
    for alarm in ringing.select_related("note").order_by("seq"):
        missed[addresses.split(alarm.inbox_id)[1]].append(alarm)
    missed.pop(incident.control_id or "", None)  # Her own department's alarms ring on her board.
    if not missed:
        return []
    found = screens(map(addresses.receiver, missed))
    is_simulated = incident.drill and hasattr(incident, "simulation")  # Stand-ins need no screen.
    ready = {pk for pk in missed if found[addresses.receiver(pk)] is Screen.READY or is_simulated}
    due = [pk for pk in missed if pk not in ready or any(not n.escalate_at for n in missed[pk])]
    unheard = [n.load for pk in due for n in missed[pk] if n.load and n.kind == Kind.INBOUND]
    coming = sorted(
        incident.loads.under_way().filter(pk__in=unheard).prefetch_related("patients"),
        key=lambda load: (_harm(load), _due(load)),
    )
    by_road = {
        load.destination_id for load in coming if load.mode != Mode.AIR and not load.origin_id
    }
    wet = incident.candidates.filter(hospital__in=by_road, over_water=True).values_list("hospital")
    unconfirmed = {pk for [pk] in wet if "ground" not in incident.travel.get(pk, {})}
    calls = {
        call.hospital_id: call
        for call in incident.calls.filter(Q(unanswered=True) | Q(at__gt=clock.now() - LONGEST_CALL))
    }
    lines = [
        CallLine(
            hospital=hospital,
            alarms=missed[pk],
            coming=[load for load in coming if load.destination_id == pk],
            call=call if (call := calls.get(pk)) and call.at >= missed[pk][0].created_at else None,
            has_screen=pk in ready,
            over_water=pk in unconfirmed,
        )
        for pk, hospital in Hospital.objects.in_bulk(due).items()
    ]
    return sorted(lines, key=lambda line: line.order)


def _harm(load: Load) -> int:
    return min(map(COLORS.index, load.counts.colors), default=len(COLORS))


def _due(load: Load) -> datetime:
    return load.due_at or load.assigned_at
