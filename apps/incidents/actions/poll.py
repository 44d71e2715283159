"""Putting hospitals on the sheet, and asking them for a tally."""

from collections.abc import Iterable, Sequence

from apps.accounts.actors import SYSTEM, Actor
from apps.allocation import Row, polling
from apps.core.care import Capability
from apps.core.refusals import Refusal
from apps.incidents import access, events, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.surges import rejoin
from apps.incidents.change import Change, action
from apps.incidents.models import Incident, Outage, SheetEntry, Surge
from apps.incidents.queries.sheet import Sheet, nearness, raise_default, surges_for
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind
from apps.regions.models import Hospital


@action(by=access.CONTROL, only_live=True)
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
    if change.incident.ended_at:
        return
    incident, sheet = change.incident, Sheet(change.incident)
    rule = change.plan.poll_at(incident.level)
    everyone = sorted([r for r in (*sheet.rows, *sheet.nearby) if r.receives], key=nearness)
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


def widen(change: Change, sheet: Sheet | None = None) -> Sheet:
    """Poll outward while the sheet does not cover the estimate. Return the sheet as it then is.

    In a trauma incident the centers come first, so that their answers are in before the reds.
    """
    sheet = sheet or Sheet(change.incident)
    if change.incident.ended_at:
        return sheet
    reds = sheet.census.surely_waiting.red + polling.to_move(sheet.rows).red
    if sheet.situation.trauma and reds:
        found = sheet
        if more := polling.to_cover_reds(reds, sheet.usable, lambda: found.special, change.plan):
            ask_rows(change, more, why=f"for the {change.plan.words.red} patients expected")
            sheet = sheet.again()
        _ask_centers_for_more(change, sheet)
    while (short := sheet.unplaced).total and (more := polling.to_cover(short, sheet.nearby)):
        why = "to cover the estimate" if sheet.uncovered.total else "for those to be moved on"
        ask_rows(change, more, why=why)
        sheet = sheet.again()
    if change.incident.contaminated:
        found = sheet
        if more := polling.to_ask_of_decon(sheet.rows, lambda: found.nearby, change.plan):
            ask_rows(change, more, why="to find decon")
            sheet = sheet.again()
    return sheet


def _ask_centers_for_more(change: Change, sheet: Sheet) -> None:
    """Once each, when the places that it had have run out."""
    red = change.plan.words.red
    for line in sheet.lines:
        row = line.row
        has_run_out = row.remaining.red <= 0 < row.tally.red
        is_for_children = row.children_only and row.receives and not row.closed
        if has_run_out and row.offers(Capability.TRAUMA) and (row.takes_anyone or is_for_children):
            if not line.entry.asked_for_more:
                change.incident.entries.filter(pk=line.entry.pk).update(asked_for_more=True)
                news = wording.out_of_places(change.incident)
                ask(change, [row.id], why=f"for more {red} places", news=news)
                text = f"{row.spoken} has no {red} places left, and has been asked for more."
                change.tell.control(Kind.MESSAGE, text)


def cover_for_the_silent(change: Change) -> None:
    """At the first deadline, ask enough others that the silent ones could be done without."""
    sheet = Sheet(change.incident)
    # Those whose own deadline is still ahead have not been silent yet.
    awaited = {line.row.id for line in sheet.lines if line.entry.answer_by}
    counted = [row for row in sheet.usable if row.heard or row.id in awaited]
    if (short := polling.uncovered(counted, sheet.census.surely_waiting)).total:
        ask_rows(change, polling.to_cover(short, sheet.nearby), why="to cover for the silent")


def ask_rows(change: Change, rows: Iterable[Row], *, why: str) -> None:
    ask(change, [row.id for row in rows], why=why)


def ask(
    change: Change, hospital_ids: Iterable[str], *, why: str, by: Actor = SYSTEM, news: str = ""
) -> None:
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
    states = Outage.objects.in_force(incident, change.now).filter(hospital__in=wanted)
    marked = list(states.order_by("pk"))
    for hospital_id in wanted:
        confirm = wording.still_so([each for each in marked if each.hospital_id == hospital_id])
        text = " ".join(filter(None, [news, wording.poll(incident), confirm]))
        change.tell.receiver(hospital_id, Kind.POLL, text, alarm=True)


def entry_for(
    change: Change, hospital: Hospital | None, *, is_answer: bool = False, for_control: bool = False
) -> SheetEntry:
    """The entry of the hospital that is speaking. One that was not polled joins the sheet.

    Loads may then go there, so it is asked for a tally unless this is its answer. Whoever has
    phoned it `for_control` speaks for it as control would.
    """
    hospital_id = hospital.pk if hospital else change.actor.hospital_id or ""
    part = access.Part.CONTROL if for_control else change.part
    access.require_speaks_for(change.actor, part, hospital_id)
    entries = change.incident.entries.select_related("hospital", "surge")
    if not entries.filter(hospital=hospital_id).exists():
        receives = (hospital or Hospital.objects.get(pk=hospital_id)).receives
        if hospital is None and change.part in access.CHAIN and not receives:
            raise Refusal("Say which hospital this is for.", field="hospital")
        join = ask if receives and not is_answer else put_on_sheet
        join(change, [hospital_id], why="joined by answering", by=change.actor)
    if change.incident.ended_at:
        rejoin(change, [hospital_id])
    return entries.get(hospital=hospital_id)


def put_on_sheet(
    change: Change, hospital_ids: list[str], *, why: str, by: Actor, asked: bool = False
) -> None:
    incident = change.incident
    change.hold(hospital_ids)
    new = list(Hospital.objects.filter(pk__in=hospital_ids).exclude(entries__incident=incident))
    new.sort(key=lambda each: incident.position.miles_to(each.position))  # As boards list them.
    surges = surges_for(incident, new)
    for each in new:
        if raise_default(surges[each.pk], incident, each):
            surges[each.pk].save()
            change.recount(each.pk)
            change.touch(each.pk)
    Surge.objects.bulk_create([surge for surge in surges.values() if surge.pk is None])
    # The rows that are recorded below show these, so they are no news.
    outages = list(Outage.objects.in_force(incident, change.now).filter(hospital__in=new))
    SheetEntry.objects.bulk_create(
        SheetEntry(
            incident=incident,
            hospital=each,
            surge=surges[each.pk],
            polled_at=change.now,
            outages_told=[outage.pk for outage in outages if outage.hospital_id == each.pk],
        )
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
