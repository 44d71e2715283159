"""The sheet and the loads, with what a board shows beside them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from zlib import crc32

from django.db.models import F, Q

from apps.accounts.actors import Actor
from apps.allocation import Source, Timing
from apps.allocation.concerns import Concern, Trouble
from apps.allocation.wording import fallback_rule
from apps.core import clock
from apps.core.care import LEVEL_NAMES, Capability
from apps.core.counts import COLORS, Counts, Triage
from apps.incidents.models import Incident, Load
from apps.incidents.queries.sheet import Line, Sheet
from apps.incidents.wording import about_patients
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification
from apps.notifications.paging import delivery_states
from apps.notifications.presence import Screen

FINISHED_SHOWN = 10
FINISHED = (Load.Status.ARRIVED, Load.Status.CANCELED)
FLAGS = {
    Trouble.BARRED: "cannot go there",
    Trouble.NO_DECON: "no decon",
    Trouble.NO_CENTER: "not a trauma center",
    Trouble.OVER_TALLY: "over tally",
    Trouble.NO_CARE: "lacks the care needed",
    Trouble.LONGER: "much farther now",
}
TIMINGS = {Timing.ESTIMATE: "est.", Timing.ROAD: "road", Timing.CORRECTED: "yours"}
JUST_ARRIVED = timedelta(minutes=10)
WORTH_SAYING = (Capability.BURN, Capability.PEDIATRIC, Capability.DECON)


@dataclass(frozen=True)
class HospitalRow:
    number: int  # As on the map.
    line: Line
    paged: str | None
    is_stand_in: bool  # In a drill, the simulator answers for it.

    @property
    def state(self) -> str:
        row = self.line.row
        if row.closed:
            return "closed"
        if row.source is Source.REPORTED:
            return "reported"
        if row.source is Source.PENDING:
            return "asked"
        return "default" if row.heard else "silent"

    @property
    def about(self) -> list[str]:
        row = self.line.row
        said = [LEVEL_NAMES[row.level]] if row.level else []
        said += ["children only"] if row.children_only else []
        said += [each.value for each in WORTH_SAYING if row.offers(each)]
        said += ["takes a ferry"] if row.minutes.ferry else []
        return said + (["disaster plan active"] if self.line.entry.surge.disaster_plan else [])

    @property
    def timing(self) -> str:
        return TIMINGS[self.line.row.minutes.source]

    @property
    def places(self) -> list[tuple[Triage, int]]:
        return list(self.line.row.remaining.items())


@dataclass(frozen=True)
class Cover:
    color: Triage
    word: str
    waiting: int
    places: int
    short: int
    is_assumed: bool  # The scene gave only a total, which the plan's shares have split.
    at_centers: int | None  # Of its places, where that matters.

    @property
    def other_places(self) -> int:
        return self.places - (self.at_centers or 0)


@dataclass(frozen=True)
class Trip:
    load: Load
    counts: Counts
    acknowledged: bool
    troubles: Sequence[Trouble] = ()

    @property
    def is_finished(self) -> bool:
        return self.load.status in FINISHED

    @property
    def flags(self) -> list[str]:
        return list(dict.fromkeys(FLAGS[each] for each in self.troubles if each in FLAGS))

    @property
    def is_barred(self) -> bool:
        return Trouble.BARRED in self.troubles

    @property
    def order(self) -> tuple[bool, bool, int, int]:
        """Those that need her come first, and then the newest."""
        needs_her = bool(self.troubles) or (self.load.late and not self.is_finished)
        return self.is_finished, not needs_her, -bool(needs_her and self.counts.red), -self.load.pk

    @property
    def about_patients(self) -> str:
        return about_patients(self.load.incident, self.load.patients.all())

    @property
    def backboards(self) -> int:
        return sum(patient.backboard for patient in self.load.patients.all())

    @property
    def needs_decon(self) -> bool:
        is_dirty = any(not patient.deconned for patient in self.load.patients.all())
        return self.load.incident.contaminated and is_dirty


def hospital_rows(sheet: Sheet) -> list[HospitalRow]:
    """In the order in which they joined the sheet, so that a row keeps its place and number."""
    paged = delivery_states(sheet.incident.pk)
    lines = sorted(sheet.with_screens(), key=lambda line: line.entry.pk)
    simulation = getattr(sheet.incident, "simulation", None) if sheet.incident.drill else None

    def is_stand_in(line: Line) -> bool:
        if simulation and simulation.taking_part is None:
            return line.screen is Screen.NONE
        return simulation is not None and line.row.id not in simulation.taking_part

    return [
        HospitalRow(number, line, paged.get(line.row.id), is_stand_in(line))
        for number, line in enumerate(lines, 1)
    ]


def coverage(sheet: Sheet) -> list[Cover]:
    word, places, short = sheet.incident.plan.words.color, sheet.places, sheet.uncovered
    incident, waiting = sheet.incident, sheet.waiting
    at_centers = {Triage.RED: sheet.center_places} if incident.situation.trauma else {}
    is_sure = incident.counted_at is not None
    return [
        Cover(
            color=c,
            word=word(c),
            waiting=waiting[c],
            places=places[c],
            short=short[c],
            is_assumed=sheet.census.is_in_doubt
            or not (is_sure or getattr(incident.estimate, c) is not None),
            at_centers=at_centers.get(c),
        )
        for c in COLORS
    ]


def ways_key(sheet: Sheet) -> int:
    """It changes when the minutes in a form's lists of hospitals do."""
    minutes = sorted((pk, way.minutes.ground or 0) for pk, way in sheet.ways.items())
    closed = [row.id for row in sheet.rows if row.closed]
    return crc32(repr((minutes, closed, sheet.incident.travel)).encode())


def fallback(incident: Incident) -> list[str]:
    return fallback_rule(incident.plan, primary=incident.primary.spoken_name)


def trips(incident: Incident, concerns: Sequence[Concern] = ()) -> list[Trip]:
    """Every load that is not finished, and the last few that are."""
    loads = Load.objects.filter(incident=incident)
    finished = Q(status__in=FINISHED)
    lately = loads.filter(finished).order_by(F("arrived_at").desc(nulls_last=True), "-pk")
    canceled = loads.filter(status=Load.Status.CANCELED).order_by("-pk")
    shown = (
        ~finished
        | Q(pk__in=lately.values("pk")[:FINISHED_SHOWN])
        | Q(pk__in=canceled.values("pk")[:3])
    )
    return sorted(trips_of(loads.filter(shown).in_full(), concerns), key=lambda trip: trip.order)


def all_trips(incident: Incident) -> list[Trip]:
    return trips_of(Load.objects.filter(incident=incident).in_full().order_by("assigned_at", "pk"))


def inbound(actor: Actor) -> list[Trip]:
    """What is coming to this hospital, soonest first, also from incidents that have ended."""
    loads = Load.objects.under_way().filter(destination=actor.hospital_id).in_full()
    return trips_of(sorted(loads, key=lambda load: (load.due_at, load.pk)))


def just_arrived(actor: Actor) -> list[Load]:
    """So that a tap on the wrong load can be undone."""
    here = Load.objects.filter(destination=actor.hospital_id, status=Load.Status.ARRIVED)
    lately = here.filter(arrived_at__gt=clock.now() - JUST_ARRIVED, incident__erased_at=None)
    return list(lately.order_by("-arrived_at", "-pk")[:3])


def leaving(actor: Actor) -> list[Trip]:
    return trips_of(Load.objects.open().filter(origin=actor.hospital_id).in_full().order_by("pk"))


def trips_of(found: Iterable[Load], concerns: Sequence[Concern] = ()) -> list[Trip]:
    loads = list(found)
    troubles = defaultdict(list)
    for concern in concerns:
        troubles[concern.load].append(concern.trouble)
    told = Notification.objects.filter(load__in=[load.pk for load in loads], kind=Kind.INBOUND)
    latest = told.order_by("pk").values_list("load", "inbox", "acknowledged_at")
    seen = {(load, inbox): at for load, inbox, at in latest}
    return [
        Trip(
            load,
            load.counts,
            bool(seen.get((load.pk, addresses.receiver(load.destination_id or "")))),
            troubles[load.pk],
        )
        for load in loads
    ]
