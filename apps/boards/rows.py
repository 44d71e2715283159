"""The sheet and the loads, with what a board shows beside them."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q

from apps.accounts.actors import Actor
from apps.allocation import Source
from apps.allocation.wording import fallback_rule
from apps.core.care import LEVEL_NAMES, Capability
from apps.core.counts import COLORS, Counts, Triage
from apps.incidents.models import Incident, Load
from apps.incidents.queries.sheet import Line, Sheet
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification
from apps.notifications.paging import delivery_states
from apps.notifications.presence import Screen

FINISHED_SHOWN = 10
FINISHED = (Load.Status.ARRIVED, Load.Status.CANCELED)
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
        return said + (["disaster plan active"] if self.line.entry.surge.disaster_plan else [])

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


@dataclass(frozen=True)
class Trip:
    load: Load
    counts: Counts
    acknowledged: bool

    @property
    def is_finished(self) -> bool:
        return self.load.status in FINISHED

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
    waiting, estimate = sheet.waiting, sheet.incident.estimate
    return [
        Cover(c, word(c), waiting[c], places[c], short[c], getattr(estimate, c) is None)
        for c in COLORS
    ]


def fallback(incident: Incident) -> list[str]:
    return fallback_rule(incident.plan, primary=incident.primary.name)


def trips(incident: Incident) -> list[Trip]:
    """Every load that is not finished, and the last few that are. The newest first."""
    loads = Load.objects.filter(incident=incident).order_by("-pk")
    finished = Q(status__in=FINISHED)
    lately = loads.filter(finished).values("pk")[:FINISHED_SHOWN]
    return _trips(loads.filter(~finished | Q(pk__in=lately)).in_full())


def all_trips(incident: Incident) -> list[Trip]:
    return _trips(Load.objects.filter(incident=incident).in_full().order_by("assigned_at", "pk"))


def inbound(actor: Actor) -> list[Trip]:
    """What is coming to this hospital, soonest first, also from incidents that have ended."""
    loads = Load.objects.under_way().filter(destination=actor.hospital_id).in_full()
    return _trips(sorted(loads, key=lambda load: (load.due_at, load.pk)))


def _trips(found: Iterable[Load]) -> list[Trip]:
    loads = list(found)
    told = Notification.objects.filter(load__in=[load.pk for load in loads], kind=Kind.INBOUND)
    latest = told.order_by("pk").values_list("load", "inbox", "acknowledged_at")
    seen = {(load, inbox): at for load, inbox, at in latest}
    return [
        Trip(
            load,
            load.counts,
            bool(seen.get((load.pk, addresses.receiver(load.destination_id or "")))),
        )
        for load in loads
    ]
