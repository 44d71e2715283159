"""Gathering the facts from which `allocation.concerns` says what is wrong now."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db.models import Q, QuerySet

from apps.allocation.concerns import InCare, concerns_in
from apps.allocation.rules import unfit_for_reds
from apps.allocation.troubles import Concern, Trouble
from apps.core.baked import baked
from apps.core.care import Capability
from apps.core.counts import Counts, Triage
from apps.incidents.models import Patient
from apps.incidents.models.load import casualty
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
    no_decon = [row.id for row in sheet.rows if row.denies(Capability.DECON)]
    if sheet.incident.contaminated and no_decon:
        here_now = sheet.incident.patients.movable().filter(surge__hospital__in=no_decon)
        dirty = here_now.filter(deconned=False, load__isnull=False)
        for hospital, triage in dirty.values_list("surge__hospital", "triage"):
            in_care[hospital].came_dirty += Counts.of([triage])
    return in_care


@baked
def _to_move(incident: int, lesser: list[str]) -> QuerySet[Patient, Any]:
    """Those whom a hospital asks to move on, and the reds who wait in these `lesser` ones."""
    untreated = Q(triage=Triage.RED, disposition__in=["", Patient.Disposition.TREATING])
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
