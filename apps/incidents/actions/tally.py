"""A hospital's answer to the poll, and what stands in when it gives none."""

from datetime import timedelta

from django.db.models import F, Q

from apps.accounts.actors import SYSTEM
from apps.allocation import Source
from apps.core.counts import Counts
from apps.core.refusals import Refusal
from apps.incidents import access, events
from apps.incidents.actions.acknowledge import answer_poll
from apps.incidents.actions.close import lift
from apps.incidents.actions.decon import take_decon
from apps.incidents.actions.poll import entry_for
from apps.incidents.change import Change, action, id_of
from apps.incidents.models import Patient, SheetEntry, Surge
from apps.incidents.models.load import PatientQuerySet
from apps.incidents.queries.sheet import Sheet, new_surge
from apps.notifications import addresses
from apps.notifications.models import Inbox, Kind, Notification
from apps.regions.models import Hospital

FORGOTTEN_AFTER = timedelta(hours=12)


@action(by=access.HOSPITALS)
def report_tally(
    change: Change,
    *,
    tally: Counts,
    hospital: Hospital | None = None,
    seen: int | None = None,
    reason: str = "",
    decon: bool | None = None,
) -> SheetEntry:
    """Say how many more it can take, beyond those it knows of. Any room reopens it if closed."""
    entry = entry_for(change, hospital, is_answer=True)
    change.concerns_only(entry.hospital_id)
    take_tally(change, entry, tally, seen=seen, reason=reason)
    if decon is not None:
        take_decon(change, entry, able=decon)
    return entry


def take_tally(
    change: Change,
    entry: SheetEntry,
    tally: Counts,
    *,
    seen: int | None,
    reason: str = "",
    from_call_list: bool = False,
) -> None:
    surge, [was] = entry.surge, Sheet(change.incident, only=entry.hospital_id).rows
    surge.source, surge.tally, surge.tally_at = Source.REPORTED, tally, change.now
    count_afresh(change, surge, _known(entry, seen, from_call_list=from_call_list))
    surge.excess = surge.known - (was.capacity - was.backlog)
    surge.save(update_fields=["excess"])
    change.record(
        events.TallyReported(
            hospital=entry.hospital_id,
            tally=tally,
            known=surge.known,
            excess=surge.excess,
            seen=seen,
            by_phone=entry.hospital_id != change.actor.hospital_id,
            note=_explain(change, entry, f"can take {change.plan.words.say(tally)}", reason),
        )
    )
    if tally.total:
        lift(change, entry, lost=None)
    answer_poll(change, entry)


@action(by=access.HOSPITALS)
def decline_tally(
    change: Change, *, hospital: Hospital | None = None, reason: str = ""
) -> SheetEntry:
    """Say that no numbers can be given, so that the default applies without further waiting."""
    entry = entry_for(change, hospital, is_answer=True)
    note = _explain(change, entry, "cannot give a tally", reason)
    change.record(events.TallyDeclined(hospital=entry.hospital_id, note=note))
    answer_poll(change, entry)
    apply_default(change, entry)
    return entry


def apply_default(change: Change, entry: SheetEntry) -> None:
    """Make the default the tally, and tell the hospital so. It replaces only what a
    forgotten incident has kept from another day."""
    surge = entry.surge
    if surge.tally_at and surge.tally_at < change.now - FORGOTTEN_AFTER:
        surge.tally = new_surge(change.incident, entry.hospital).tally
        earlier = Patient.objects.filter(surge=surge, entered_at__lt=change.now - FORGOTTEN_AFTER)
        count_afresh(change, surge, earlier)
        change.recount(entry.hospital_id)
    elif surge.source != Source.PENDING:
        return
    surge.source, surge.tally_at = surge.default_source, change.now
    surge.save()
    source = Source(surge.source)
    change.record(
        events.TallyDefaulted(hospital=entry.hospital_id, source=source, tally=surge.tally),
        by=SYSTEM,
    )
    default = "your standing inventory" if source is Source.INVENTORY else "the standard tally"
    change.tell.receiver(
        entry.hospital_id,
        Kind.STANDARD_TALLY,
        f"With no tally from you, {default} applies: {change.plan.words.say(surge.tally)}. "
        "Expect that many, or give your own numbers.",
    )


def count_afresh(change: Change, surge: Surge, known: PatientQuerySet) -> None:
    """The new tally is over and above these patients, each with the color that they have now."""
    surge.round += 1
    surge.known = Counts.of(known.values_list("triage", flat=True))
    surge.save()
    here = Patient.objects.filter(pk__in=known.filter(surge=surge))
    if here.exclude(placed_as=F("triage")).exists():
        change.recount(surge.hospital_id)
    here.update(placed_as=F("triage"), known_in=surge.round)
    change.touch(surge.hospital_id)


def _explain(change: Change, entry: SheetEntry, answer: str, reason: str) -> int | None:
    """Pass on to control why a hospital answered as it did. Return the note's id."""
    if note := change.note(reason):
        change.tell.control(Kind.MESSAGE, f"{entry.hospital.spoken_name} {answer}.", note=note)
    return id_of(note)


def _known(entry: SheetEntry, seen: int | None, *, from_call_list: bool) -> PatientQuerySet:
    """The patients that the hospital had in mind: those there, and those it had heard of.

    A call list has the news of one incident alone, so its `seen` says nothing of another's news.
    """
    inbox = addresses.receiver(entry.hospital_id)
    present = Patient.objects.filter(surge=entry.surge).at_a_hospital()
    about_loads = Q(kind__in=[Kind.INBOUND, Kind.DIVERTED, Kind.CANCELED])
    news = Notification.objects.filter(
        about_loads | Q(kind=Kind.MESSAGE, alarm=True, load__isnull=False),
        inbox=inbox,
        incident__in=entry.surge.entries.values("incident"),
    ).order_by("seq")
    if seen is not None:
        _check_seen(inbox, seen)
    expected: set[int | None] = set()
    for each in news:
        mark = None if from_call_list and each.incident != entry.incident_id else seen
        is_seen = each.acknowledged_at is not None if mark is None else each.seq <= mark
        if each.kind == Kind.INBOUND and is_seen:
            expected.add(each.load)
        elif each.kind == Kind.MESSAGE and is_seen:
            continue
        # One that was withdrawn after `seen` was still in its mind, and so frees a place.
        # One that has changed since is not the load that it had in mind.
        elif mark is None or is_seen or each.kind in {Kind.INBOUND, Kind.MESSAGE}:
            expected.discard(each.load)
    # Once it has been there, no news is left to miss: a load that has gone since was a slip.
    return present | Patient.objects.filter(load__in=expected, load__arrived_at=None)


def _check_seen(inbox: str, seen: int) -> None:
    last = Inbox.objects.filter(address=inbox).values_list("last_seq", flat=True).first() or 0
    if seen > last:
        raise Refusal(f"The hospital's last notification is {last}, not {seen}.", field="seen")
