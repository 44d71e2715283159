"""The sheet, derived afresh from tallies and patients each time. Nothing of it is stored."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache

from django.db.models import Q, QuerySet
from django.utils.functional import cached_property

from apps.allocation import Minutes, Row, Situation, Source, polling
from apps.allocation.rules import horizon
from apps.allocation.wording import is_old
from apps.core import clock
from apps.core.baked import baked
from apps.core.care import Capability
from apps.core.counts import Counts
from apps.incidents.models import Incident, Outage, SheetEntry, Surge
from apps.incidents.queries import aftermath, doubts
from apps.incidents.queries.census import Census, columns_of
from apps.incidents.queries.open_loads import OpenLoad, open_loads
from apps.incidents.queries.ways import SPECIAL, Way, corrected, estimated_way, ways_of
from apps.notifications.presence import Screen, screens_at
from apps.regions.models import Hospital

SAME_WAY_MINUTES = 5


@dataclass(frozen=True)
class Line:
    """A row, with what people need beside it."""

    row: Row
    entry: SheetEntry
    outages: list[Outage]
    is_old: bool
    screen: Screen | None = None

    @property
    def losses(self) -> list[Outage]:
        """Its closure and what it has lost. A diversion takes nothing away."""
        return [outage for outage in self.outages if not outage.diverting]


class Sheet:
    """An incident's hospitals, nearest first: to the scene, or to a transfer's `origin`."""

    def __init__(
        self,
        incident: Incident,
        *,
        only: str | None = None,
        origin: Hospital | None = None,
        ways: Mapping[str, Way] | None = None,
    ) -> None:
        self.incident, self.origin, self.now = incident, origin, clock.now()
        self.ways = ways_of(incident, only=only) if ways is None else ways
        found = _entries(incident.pk, only)
        for entry in found:
            entry.incident = incident
        rows, outages = self._rows([(each.hospital, each.surge, each.last_turn) for each in found])
        lines = [
            Line(row, entry, outages[row.id], is_old(row, incident.plan, now=self.now))
            for row, entry in zip(rows, found, strict=True)
        ]
        self.lines = sorted(lines, key=lambda line: nearness(line.row))
        self.rows = [line.row for line in self.lines]

    def again(self) -> "Sheet":
        """As it is now. The ways to its hospitals are taken not to have changed."""
        return Sheet(self.incident, origin=self.origin, ways=self.ways)

    def count_sent(self, hospital_id: str, aboard: Counts) -> None:
        """Bring it up to date with a new load from the scene, which spares reading it again."""
        self.lines = [
            replace(line, row=replace(line.row, sent=line.row.sent + aboard))
            if line.row.id == hospital_id
            else line
            for line in self.lines
        ]
        self.rows = [line.row for line in self.lines]
        self.census.gone += aboard
        for stale in ("open_loads", "shared"):
            vars(self).pop(stale, None)

    def line(self, hospital_id: str | None) -> Line | None:
        return next((line for line in self.lines if line.row.id == hospital_id), None)

    def with_screens(self) -> list[Line]:
        """The lines, each saying whether that hospital has a screen listening."""
        found = screens_at(row.id for row in self.rows)
        return [replace(line, screen=found[line.row.id]) for line in self.lines]

    @cached_property
    def census(self) -> Census:
        return Census(self.incident)

    @cached_property
    def open_loads(self) -> list[OpenLoad]:
        return open_loads(self.incident)

    @property
    def waiting(self) -> Counts:
        return self.census.waiting

    @property
    def situation(self) -> Situation:
        incident, leaving = self.incident, self.origin and self.line(self.origin.pk)
        reds = self.waiting.red or polling.to_move(self.rows).red
        situation = replace(
            incident.situation,
            reds_waiting=reds > 0 and not incident.ended_at,
            now=self.now,
            is_transfer=self.origin is not None,
            origin_level=leaving.row.level if leaving else None,
        )
        if situation.has_control:
            return situation
        own = Hospital.objects.filter(regions=incident.region_id).values_list("pk", flat=True)
        return replace(situation, own=frozenset(own))

    @cached_property
    def shared(self) -> list[Row]:
        """The rows whose places another live incident counts on too, the trauma centers first."""
        theirs = _also_on_sheets(self.incident.pk, [line.entry.surge_id for line in self.lines])
        return sorted(
            (r for r in self.rows if r.id in theirs), key=lambda r: not r.is_trauma_center
        )

    @property
    def usable(self) -> list[Row]:
        """The rows whose places cover the incident. No contaminated load goes far on a guess."""
        if not self.incident.contaminated:
            return self.rows
        reach, decon = polling.decon_reach(self.rows, self.incident.plan), Capability.DECON
        near = (row for row in self.rows if row.offers(decon) or (row.minutes.ground or 0) <= reach)
        return [row for row in near if not row.denies(decon)]

    @property
    def places(self) -> Counts:
        return polling.places(self.usable, within=self.incident.plan.poll.limit_minutes)

    @property
    def center_places(self) -> int:
        """Without the defaults of centers far past the nearest, where reds will hardly go."""
        centers = [row for row in self.usable if row.is_trauma_center]
        limit = self.incident.plan.destinations.reach_minutes
        reach = horizon(limit, (row.minutes.ground for row in centers))
        return polling.center_places(
            [row for row in centers if row.heard or (row.minutes.ground or 0) <= reach]
        )

    @property
    def uncovered(self) -> Counts:
        return (self.census.surely_waiting - self.places).at_least_zero()

    @property
    def unplaced(self) -> Counts:
        """With the reds and yellows who must be moved on. Greens can wait where they are."""
        moving = replace(polling.to_move(self.rows), green=0)
        return (self.census.surely_waiting + moving - self.places).at_least_zero()

    @cached_property
    def in_reach(self) -> list[Row]:
        """The rows that the others within the poll's limit would have, by road or by air."""
        return self._beyond(self.ways)

    @cached_property
    def nearby(self) -> list[Row]:
        """Those of them that a road reaches within the limit, or that have no road.

        Where no hospital at all is so near, the nearest few.
        """
        plan, rows = self.incident.plan, (*self.rows, *self.in_reach)
        nearest, limit = horizon(0, (row.minutes.ground for row in rows)), plan.poll.limit_minutes
        if nearest > limit:
            limit = nearest + plan.destinations.reach_minutes
        return [row for row in self.in_reach if (row.minutes.ground or row.minutes.air) <= limit]

    @cached_property
    def special(self) -> list[Row]:
        """Those of them that offer more than any emergency department does."""
        return self._beyond(self.ways, only_special=True)

    def _beyond(self, hospital_ids: Iterable[str], *, only_special: bool = False) -> list[Row]:
        wanted = set(hospital_ids) - {row.id for row in self.rows}
        others = _receivers(wanted, only_special)
        known = _known_surges(self.incident, others)
        blank = cache(Surge)  # Most have the same default, and a model is slow to build.

        def surge_of(hospital: Hospital) -> Surge:
            if surge := known.get(hospital.pk):
                raise_default(surge, self.incident, hospital)
            return surge or blank(**_default(self.incident, hospital))

        rows, _ = self._rows([(each, surge_of(each), 0) for each in others], listed=False)
        return sorted(rows, key=nearness)

    def _minutes(self, hospital_id: str, way: Way) -> Minutes:
        if not self.origin:
            return corrected(self.incident, hospital_id, way.minutes)
        # Control's minutes are from the scene, but a road that she has vouched for is no guess.
        said = self.incident.travel.get(hospital_id, {}).get("ground")
        is_short = said is not None and said <= (way.minutes.ground or 0) + SAME_WAY_MINUTES
        return replace(way.minutes, over_water=False) if is_short else way.minutes

    def _rows(
        self, hospitals: list[tuple[Hospital, Surge, int]], *, listed: bool = True
    ) -> tuple[list[Row], dict[str, list[Outage]]]:
        incident, start = self.incident, (self.origin or self.incident).position
        columns = columns_of(incident, [surge.pk for _, surge, _ in hospitals if surge.pk])
        outages = defaultdict(list)
        ids = [hospital.pk for hospital, _, _ in hospitals]
        for outage in _outages(ids, incident.pk if incident.drill else None, self.now):
            outages[outage.hospital_id].append(outage)

        def row(hospital: Hospital, surge: Surge, last_turn: int) -> Row:
            way = self.ways.get(hospital.pk) or estimated_way(incident, start, hospital.position)
            state, reading = outages[hospital.pk], doubts.read(hospital)
            return Row(
                id=hospital.pk,
                name=hospital.name,
                short_name=hospital.short_name,
                miles=way.miles,
                minutes=self._minutes(hospital.pk, way),
                trauma_level=reading.trauma_level,
                children_only=reading.children_only,
                capabilities=reading.capabilities,
                lost=frozenset(Capability(each.lost) for each in state if each.lost),
                decon=surge.decon,
                closed=any(each.is_closure for each in state),
                diverting=any(each.diverting for each in state),
                receives=hospital.receives,
                doubt=reading.doubt,
                listed=listed,
                source=Source(surge.source),
                heard=surge.heard,
                tally=surge.tally,
                tally_at=surge.tally_at,
                known=surge.known,
                excess=surge.excess,
                sent=columns[surge.pk, "sent"],
                walk_ins=columns[surge.pk, "walk_ins"],
                elsewhere=columns[surge.pk, "elsewhere"],
                held=columns[surge.pk, "held"],
                earlier=surge.earlier,
                had_left=surge.had_left,
                last_turn=last_turn,
            )

        return [row(*each) for each in hospitals], outages


def surges_for(incident: Incident, hospitals: list[Hospital]) -> dict[str, Surge]:
    """The surge that each hospital would bring to this sheet: its open one, or a new one."""
    found = _known_surges(incident, hospitals)
    return {each.pk: found.get(each.pk) or new_surge(incident, each) for each in hospitals}


def _known_surges(incident: Incident, hospitals: list[Hospital]) -> dict[str, Surge]:
    """The open ones, and a new one for each hospital that has lately had another."""
    now, by_id = clock.now(), {each.pk: each for each in hospitals}
    lately = [] if incident.drill else _real_surges(list(by_id), now - aftermath.A_SHIFT)
    found = {surge.hospital_id: surge for surge in lately if not surge.ended_at}
    if ended := [surge for surge in lately if surge.hospital_id not in found]:
        found |= {old.hospital_id: new_surge(incident, by_id[old.hospital_id]) for old in ended}
        aftermath.hand_on(ended, found, incident, now)
    return found


def raise_default(surge: Surge, incident: Incident, hospital: Hospital) -> bool:
    """Incidents that share a silent hospital share one default, whichever asked first: its own
    inventory, else the one with the most red places. Say if this one's replaces it, unsaved."""
    if surge.pk is None or surge.source == Source.REPORTED:
        return False
    own = new_surge(incident, hospital)
    if is_higher := default_rank(own) > default_rank(surge):
        surge.source, surge.default_source, surge.tally = own.source, own.default_source, own.tally
    return is_higher


def default_rank(surge: Surge) -> tuple[bool, int, int]:
    return surge.default_source == Source.INVENTORY, surge.tally.red, surge.tally.total


def new_surge(incident: Incident, hospital: Hospital) -> Surge:
    default = _default(incident, hospital)
    return Surge(hospital=hospital, drill=incident.drill, ended_at=incident.ended_at, **default)


def _default(incident: Incident, hospital: Hospital) -> dict[str, Source | Counts]:
    rule = incident.plan.tally
    inventory = hospital.inventory if rule.use_inventory else None
    if not hospital.receives:
        inventory = Counts()  # People may walk in there, but no load goes there on a default.
    if inventory is not None:
        return {"default_source": Source.INVENTORY, "tally": inventory}
    standard = rule.at_level(doubts.read(hospital).trauma_level)
    return {"default_source": Source.STANDARD, "tally": standard}


def travel_minutes(incident: Incident, hospital: Hospital) -> Minutes:
    stored = ways_of(incident, only=hospital.pk).get(hospital.pk)
    way = stored or estimated_way(incident, incident.position, hospital.position)
    return corrected(incident, hospital.pk, way.minutes)


def nearness(row: Row) -> tuple[float, float, str]:
    return (float("inf") if row.minutes.ground is None else row.minutes.ground), row.miles, row.id


@baked
def _entries(incident: int, only: str | None) -> QuerySet[SheetEntry]:
    entries = SheetEntry.objects.filter(incident=incident).select_related("hospital", "surge")
    return entries if only is None else entries.filter(hospital=only)


@baked
def _also_on_sheets(but: int, surges: list[int]) -> QuerySet[SheetEntry, str]:
    live = SheetEntry.objects.filter(surge__in=surges, incident__ended_at=None)
    return live.exclude(incident=but).values_list("hospital", flat=True)


@baked
def _receivers(hospitals: set[str], only_special: bool) -> QuerySet[Hospital]:
    found = Hospital.objects.filter(pk__in=hospitals, receives=True)
    return found.filter(SPECIAL) if only_special else found


@baked
def _outages(hospitals: list[str], drill: int | None, at: datetime) -> QuerySet[Outage]:
    theirs = Outage.objects.filter(hospital__in=hospitals, drill=drill)
    return theirs.unlifted(at).select_related("reason")


@baked
def _real_surges(hospitals: list[str], since: datetime) -> QuerySet[Surge]:
    theirs = Surge.objects.filter(drill=False, hospital__in=hospitals)
    return theirs.filter(Q(ended_at=None) | Q(ended_at__gt=since)).order_by("ended_at", "pk")
