"""The sheet, with what a board shows beside it."""

from dataclasses import dataclass
from datetime import datetime
from zlib import crc32

from django.db.models import QuerySet
from django.utils.functional import cached_property

from apps.allocation import Source, Timing, polling
from apps.allocation.wording import fallback_rule, just_had
from apps.core.baked import baked
from apps.core.care import LEVEL_NAMES, Capability
from apps.core.counts import COLORS, Triage
from apps.incidents.models import Incident, Outage
from apps.incidents.queries.sheet import Line, Sheet
from apps.notifications.paging import delivery_states
from apps.notifications.presence import Screen

TIMINGS = {Timing.ESTIMATE: "est.", Timing.ROAD: "road", Timing.CORRECTED: "yours"}
WORTH_SAYING = (Capability.BURN, Capability.PEDIATRIC, Capability.DECON)


@dataclass(frozen=True)
class HospitalRow:
    number: int  # As on the map.
    line: Line
    paged: str | None
    is_stand_in: bool  # In a drill, the simulator answers for it.

    @cached_property
    def state(self) -> str:
        row = self.line.row
        if row.closed:
            return "closed"
        if row.source is Source.REPORTED:
            return "reported"
        if row.source is Source.PENDING:
            return "asked"
        return "default" if row.heard else "silent"

    @cached_property
    def about(self) -> list[str]:
        row, plan = self.line.row, self.line.entry.incident.plan
        said = [LEVEL_NAMES[row.level]] if row.level else []
        if code := self.line.entry.hospital.unread_code:
            taken = f"presumed from state code {code}"
            said.append(taken if row.level else f"state trauma code {code}, counted as no level")
        said += [str(row.doubt)] if row.may_refuse_an_adult else []
        said += ["children only"] if row.children_only else []
        said += [each.value for each in WORTH_SAYING if row.offers(each)]
        said += ["no decon"] if row.decon is False else []
        said += [just_had(row, plan)] if row.has_just_had_some else []
        said += [f"still over by {plan.words.say(row.backlog)}"] if row.backlog.total else []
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
    to_move: int  # Walk-ins past their hospitals' places.
    places: int
    short: int
    is_assumed: bool  # The scene gave only a total, which the plan's shares have split.
    at_centers: int | None  # Of its places, where that matters.

    @property
    def lacks_centers(self) -> bool:
        return self.at_centers is not None and self.at_centers < self.waiting + self.to_move

    @property
    def other_places(self) -> int:
        return self.places - (self.at_centers or 0)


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
    incident, waiting, to_move = sheet.incident, sheet.waiting, polling.to_move(sheet.rows)
    at_centers = {Triage.RED: sheet.center_places} if incident.situation.trauma else {}
    is_sure = incident.counted_at is not None
    return [
        Cover(
            color=c,
            word=word(c),
            waiting=waiting[c],
            to_move=to_move[c],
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
    drill = sheet.incident.pk if sheet.incident.drill else None
    closed = sorted(pk for pk in _closed(drill, sheet.now) if pk in sheet.ways)
    return crc32(repr((minutes, closed, sheet.incident.travel)).encode())


@baked
def _closed(drill: int | None, at: datetime) -> QuerySet[Outage, str]:
    closures = Outage.objects.unlifted(at).filter(drill=drill, lost="", diverting=False)
    return closures.values_list("hospital", flat=True)


def fallback(incident: Incident) -> list[str]:
    return fallback_rule(incident.plan, primary=incident.primary.spoken_name)
