"""Control's call list: for each hospital that has not seen its alarms, all that it must be told."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from django.db.models import F, Q, QuerySet
from django.db.models.lookups import IsNull

from apps.accounts.actors import Role
from apps.core import clock
from apps.core.baked import baked
from apps.incidents.models import Call, Incident
from apps.incidents.queries.call_line import Alarm, CallLine, sickest_first
from apps.incidents.queries.outlook import outlooks
from apps.incidents.queries.sheet import Sheet
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification
from apps.notifications.presence import Screen, screens_at
from apps.regions.models import Hospital

NEWS_LASTS = timedelta(hours=6)
LONGEST_CALL = timedelta(minutes=3)  # After that, whoever took it may have been called away.


def call_list(
    incident: Incident, sheet: Sheet | None = None, *, caller: str = ""
) -> list[CallLine]:
    """A hospital is on it once an alarm is overdue, or at once if no screen of its can ring."""
    missed = defaultdict(list)
    for alarm in map(Alarm._make, _ringing_at_receivers(incident.pk, clock.now() - NEWS_LASTS)):
        missed[alarm.inbox].append(alarm)
    # Her own department's alarms ring on her board.
    missed.pop(addresses.receiver(incident.control_id or ""), None)
    if not missed:
        return []
    sheet = sheet or Sheet(incident)
    found = screens_at(addresses.split(inbox)[1] for inbox in missed)
    is_simulated = incident.drill and hasattr(incident, "simulation")  # Stand-ins need no screen.
    loads = {load.id: load for load in sheet.open_loads}
    calls = {call.hospital_id: call for call in _calls(incident.pk, clock.now() - LONGEST_CALL)}
    everyone = [*found, *(row.id for row in sheet.rows)]
    ahead, lines = outlooks(incident, everyone) if incident.ended_at else {}, []
    knew = set(_acknowledged(incident.pk)) if incident.ended_at else set()
    shared = {row.id for row in sheet.shared}
    for inbox, alarms in missed.items():
        pk = addresses.split(inbox)[1]
        has_screen = found[pk] is Screen.READY or is_simulated
        if has_screen and not any(alarm.rings and alarm.is_overdue for alarm in alarms):
            continue
        line, call = sheet.line(pk), calls.get(pk)
        was_reached = line is not None and (line.row.heard or line.row.sent.total > 0)
        if not (was_reached or inbox in knew or any(alarm.rings for alarm in alarms)):
            continue
        unheard = {alarm.load for alarm in alarms if alarm.is_of_those_aboard}
        coming = [load for each in unheard if (load := loads.get(each or 0))]
        coming = sorted((load for load in coming if load.destination == pk), key=sickest_first)
        hospital = line.entry.hospital if line else Hospital.objects.get(pk=pk)
        twins = (
            it.row for it in sheet.lines if it.entry.hospital.phone == (hospital.phone or None)
        )
        lines.append(
            CallLine(
                hospital=hospital,
                on_sheet=line,
                twins={row.spoken: ahead.get(row.id) for row in twins if row.id != pk},
                alarms=alarms,
                coming=coming,
                outlook=ahead.get(pk),
                call=call if call and call.at >= alarms[0].created_at else None,
                taken_at=call.at if call and not call.unanswered else None,
                has_screen=has_screen,
                may_mistake_it=pk in shared or bool(incident.ended_at and inbox not in knew),
            )
        )
    return sorted(lines, key=lambda line: (line.order(caller), line.hospital.pk))


@baked
def _ringing_at_receivers(incident: int, news_since: datetime) -> QuerySet[Notification, Any]:
    """With the news that undoes what one was told: the stand-down, and a load's new time."""
    news = Q(kind=Kind.STAND_DOWN) | Q(kind=Kind.MESSAGE, load__isnull=False)
    ringing = Notification.objects.open().filter(
        Q(alarm=True) | Q(news, created_at__gt=news_since),
        incident=incident,
        inbox__address__startswith=f"{Role.RECEIVER}:",
    )
    columns = ("pk", "inbox", "seq", "kind", "load", "created_at", "alarm")
    is_overdue = IsNull(F("escalate_at"), True)
    return ringing.order_by("seq").values_list(*columns, is_overdue, "text", "note__text")


@baked
def _acknowledged(incident: int) -> QuerySet[Notification, str]:
    """The inboxes of those who know of the incident, even if they gave no tally."""
    seen = Notification.objects.filter(incident=incident, acknowledged_at__isnull=False)
    return seen.values_list("inbox", flat=True).distinct()


@baked
def _calls(incident: int, since: datetime) -> QuerySet[Call]:
    return Call.objects.filter(Q(unanswered=True) | Q(at__gt=since), incident=incident)
