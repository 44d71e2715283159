"""Gathering the facts from which `allocation.concerns` says what is wrong now."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import Q, QuerySet

from apps.allocation.concerns import concerns_in
from apps.allocation.in_care import InCare
from apps.allocation.rules import unfit_for_reds
from apps.allocation.sheet import Doubt
from apps.allocation.troubles import Concern, Trouble
from apps.core.baked import baked
from apps.core.care import Capability
from apps.core.counts import COLORS, Counts, Triage
from apps.incidents.models import Incident, Patient
from apps.incidents.models.load import ADULT_AT, casualty
from apps.incidents.queries.open_loads import open_loads
from apps.incidents.queries.sheet import Sheet
from apps.incidents.queries.ways import between_hospitals


def concerns_of(sheet: Sheet, *, at: Collection[str] | None = None) -> list[Concern]:
    """The incident's own, and those of its hospitals: all of them, or those in `at`."""
    rows = [row for row in sheet.rows if at is None or row.id in at]
    loads = sheet.open_loads if at is None else open_loads(sheet.incident, at=at)
    found = concerns_in(
        rows,
        [load for load in loads if load.counts.total or load.staying],
        sheet.situation,
        in_care=_in_care(sheet),
        uncovered=sheet.uncovered,
        in_doubt=sheet.census.is_in_doubt,
        between=between_hospitals(sheet.incident),
        is_whole=at is None,
        centers=[row for row in sheet.rows if row.offers(Capability.TRAUMA)],
    )
    if not sheet.incident.ended_at:
        return found
    return [c for c in found if c.load or c.trouble is Trouble.CENTER_FREE or c.is_of_the_stranded]


def still_to_move(sheet: Sheet) -> list[Concern]:
    """An ended incident finds no other hospital for these."""
    return list({it.text: it for it in concerns_of(sheet) if it.is_of_the_stranded}.values())


def _in_care(sheet: Sheet) -> dict[str, InCare]:
    in_care: dict[str, InCare] = defaultdict(InCare)
    lesser = [row.id for row in sheet.rows if unfit_for_reds(row)]
    for it in _to_move(sheet.incident.pk, lesser):
        here = in_care[it.surge__hospital]
        if it.to_move:
            here.to_move += Counts.of([it.triage])
        if it.triage == Triage.RED:
            is_unforeseen = it.load is None or it.first_triage != Triage.RED
            red = casualty(sheet.incident, it.triage, it.needs, it.age, True, it.weak_pulse)
            here.reds += 1
            here.unforeseen += is_unforeseen and not it.to_move
            here.in_shock += red.weak_pulse
            here.children += red.is_child
    for hospital, triage in _brought_to_no_decon(sheet):
        in_care[hospital].came_dirty += Counts.of([triage])
    for hospital, triage in _misplaced(sheet):
        in_care[hospital].misplaced += Counts.of([triage])
    return in_care


def _brought_to_no_decon(sheet: Sheet) -> Iterable[tuple[str, str]]:
    no_decon = [row.id for row in sheet.rows if row.denies(Capability.DECON)]
    if not (sheet.incident.contaminated and no_decon):
        return ()
    dirty = Q(surge__hospital__in=no_decon, deconned=False, load__isnull=False)
    return _those(sheet.incident, dirty)


def _misplaced(sheet: Sheet) -> Iterable[tuple[str, str]]:
    walked_into = [row for row in sheet.rows if row.walk_ins.red or row.walk_ins.yellow]
    for_children = [row.id for row in walked_into if row.children_only]
    no_emergency = [
        r.id
        for r in walked_into
        if r.doubt is Doubt.NO_EMERGENCY and not r.children_only and r.may_refuse(Triage.YELLOW)
    ]
    if not (for_children or no_emergency):
        return ()
    adults = Q(surge__hospital__in=for_children, age__gte=ADULT_AT)
    urgent = Q(triage__in=COLORS[:2], disposition__in=Patient.WAITING)
    return _those(sheet.incident, urgent & (adults | Q(surge__hospital__in=no_emergency)))


def _those(incident: Incident, which: Q) -> QuerySet[Patient, tuple[str, str]]:
    """The hospital and the color of each who is in one."""
    return incident.patients.movable().filter(which).values_list("surge__hospital", "triage")


@baked
def _to_move(incident: int, lesser: list[str]) -> QuerySet[Patient, Any]:
    """Those whom a hospital asks to move on, and the reds who wait in these `lesser` ones."""
    untreated = Q(triage=Triage.RED, disposition__in=Patient.WAITING)
    wanted = Q(to_move=True) | (untreated & Q(surge__hospital__in=lesser))
    found = Patient.objects.filter(wanted, incident=incident).movable()
    return found.values_list(
        "surge__hospital",
        "triage",
        "to_move",
        "first_triage",
        "load",
        "needs",
        "age",
        "weak_pulse",
        named=True,
    )
