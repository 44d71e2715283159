"""Putting hospitals on the sheet, and asking them for a tally."""

from collections.abc import Iterable, Sequence

from apps.accounts.actors import SYSTEM, Actor
from apps.allocation import Row, polling
from apps.core.refusals import Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, SheetEntry, Surge
from apps.incidents.queries.sheet import Sheet, nearness, surges_for
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.CONTROL)
def poll(change: Change, *, hospitals: Sequence[Hospital] = ()) -> Incident:
    """Ask these hospitals, adding any that are new. With none named, ask the whole sheet again."""
    listed = list(change.incident.entries.values_list("hospital", flat=True))
    wanted = [hospital.pk for hospital in hospitals] or listed
    for hospital in hospitals:
        if not hospital.receives and hospital.pk not in listed:
            raise Refusal(f"{hospital} does not receive patients.", field="hospitals")
    ask(change, wanted, why="asked by control", by=change.actor)
    return change.incident


def poll_by_plan(change: Change) -> None:
    """Make sure that everyone whom the plan names, at the incident's level, has been asked."""
    incident, sheet = change.incident, Sheet(change.incident)
    rule = change.plan.poll_at(incident.level)
    everyone = sorted([*sheet.rows, *sheet.nearby], key=nearness)
    wanted = [row.id for row in polling.first_poll(everyone, rule)]
    named = []
    if rule.own_department:
        named.append(incident.control_id or incident.chain[0])
    if change.plan.no_control.first_patients_to_primary and not incident.control_id:
        named.append(incident.primary_id)
    if rule.whole_region:
        named += incident.region.hospitals.values_list("pk", flat=True)
    wanted += Hospital.objects.filter(pk__in=named, receives=True).values_list("pk", flat=True)
    new = [each for each in wanted if not sheet.line(each)]
    ask(change, new, why="named by the plan")
    widen(change, None if new else sheet)


def widen(change: Change, sheet: Sheet | None = None) -> Sheet:
    """Poll outward while the sheet does not cover the estimate. Return the sheet as it then is."""
    sheet = sheet or Sheet(change.incident)
    if change.incident.ended_at:
        return sheet
    while sheet.uncovered.total and (more := polling.to_cover(sheet.uncovered, sheet.nearby)):
        ask_rows(change, more, why="to cover the estimate")
        sheet = Sheet(change.incident)
    _report_uncovered(change, sheet)
    return sheet


def cover_for_the_silent(change: Change) -> None:
    """At the first deadline, ask enough others that the silent ones could be done without."""
    sheet = Sheet(change.incident)
    # Those whose own deadline is still ahead have not been silent yet.
    counted = [line.row for line in sheet.lines if line.row.heard or line.entry.answer_by]
    if (short := polling.uncovered(counted, sheet.waiting)).total:
        ask_rows(change, polling.to_cover(short, sheet.nearby), why="to cover for the silent")


def ask_rows(change: Change, rows: Iterable[Row], *, why: str) -> None:
    ask(change, [row.id for row in rows], why=why)


def ask(change: Change, hospital_ids: Iterable[str], *, why: str, by: Actor = SYSTEM) -> None:
    wanted = list(dict.fromkeys(hospital_ids))
    if not wanted:
        return
    incident = change.incident
    put_on_sheet(change, wanted, why=why, by=by, asked=not incident.ended_at)
    if incident.ended_at:
        return
    incident.entries.filter(hospital__in=wanted).update(
        polled_at=change.now, answer_by=change.after(seconds=change.plan.timers.poll_seconds)
    )
    earlier = notifications_of(incident).filter(inbox__in=map(addresses.receiver, wanted))
    settle(earlier.filter(kind=Kind.POLL), at=change.now)
    for hospital_id in wanted:
        change.tell.receiver(hospital_id, Kind.POLL, wording.poll(incident), alarm=True)


def entry_for(change: Change, hospital: Hospital | None, *, is_answer: bool = False) -> SheetEntry:
    """The entry of the hospital that is speaking. One that was not polled joins the sheet.

    Loads may then go there, so it is asked for a tally unless this is its answer.
    """
    hospital_id = hospital.pk if hospital else change.actor.hospital_id or ""
    access.require_speaks_for(change.actor, change.part, hospital_id)
    entries = change.incident.entries.select_related("hospital", "surge")
    if entry := entries.filter(hospital=hospital_id).first():
        return entry
    receives = (hospital or Hospital.objects.get(pk=hospital_id)).receives
    if hospital is None and change.part in access.CHAIN and not receives:
        raise Refusal("Say which hospital this is for.", field="hospital")
    join = ask if receives and not is_answer else put_on_sheet
    join(change, [hospital_id], why="joined by answering", by=change.actor)
    return entries.get(hospital=hospital_id)


def put_on_sheet(
    change: Change, hospital_ids: list[str], *, why: str, by: Actor, asked: bool = False
) -> None:
    incident = change.incident
    change.hold(hospital_ids)
    new = list(Hospital.objects.filter(pk__in=hospital_ids).exclude(entries__incident=incident))
    new.sort(key=lambda each: incident.position.miles_to(each.position))  # As boards list them.
    surges = surges_for(incident, new)
    Surge.objects.bulk_create(surge for surge in surges.values() if surge.pk is None)
    SheetEntry.objects.bulk_create(
        SheetEntry(incident=incident, hospital=each, surge=surges[each.pk], polled_at=change.now)
        for each in new
    )
    lines = [line for line in Sheet(incident).lines if line.row.id in hospital_ids]
    change.record(
        events.Polled(
            rows=tuple(line.row for line in lines),
            surges={line.row.id: line.entry.surge_id for line in lines},
            why=why,
            asked=asked,
        ),
        by=by,
    )


def _report_uncovered(change: Change, sheet: Sheet) -> None:
    """Tell control when a color becomes uncovered, but not again for each patient."""
    incident, short = change.incident, sheet.uncovered
    if set(short.colors) - set(incident.uncovered.colors):
        change.record(events.Uncovered(counts=short), by=SYSTEM)
        change.tell.control(
            Kind.ESCALATION,
            f"Every hospital within {change.plan.poll.limit_minutes} min has been polled. "
            f"Still uncovered: {change.plan.words.say(short)}.",
            alarm=True,
        )
    incident.uncovered = short
