"""Gathering the facts from which `allocation.concerns` says what is wrong now."""

from collections import defaultdict
from collections.abc import Collection
from itertools import groupby

from django.db.models import Q

from apps.allocation import Request
from apps.allocation.concerns import Concern, InCare, Run, concerns_in
from apps.core.care import Capability, Mode
from apps.core.counts import COLORS, Counts, Triage
from apps.incidents.models import Load, Patient
from apps.incidents.models.load import casualty
from apps.incidents.queries.sheet import Sheet


def concerns_of(sheet: Sheet, *, at: Collection[str] | None = None) -> list[Concern]:
    """The incident's own, and those of its hospitals: all of them, or those in `at`."""
    rows = [row for row in sheet.rows if at is None or row.id in at]
    is_live = not sheet.incident.ended_at
    found = concerns_in(
        rows,
        runs_of(sheet, at=at),
        sheet.situation,
        in_care=_in_care(sheet) if is_live else {},
        uncovered=sheet.uncovered,
        in_doubt=sheet.census.is_in_doubt,
    )
    return [each for each in found if is_live or each.load]


def runs_of(sheet: Sheet, *, at: Collection[str] | None = None) -> list[Run]:
    """The loads that have yet to arrive, oldest first."""
    incident = sheet.incident
    aboard = incident.patients.filter(load__status__in=Load.OPEN, triage__in=COLORS)
    if at is not None:
        aboard = aboard.filter(Q(load__destination__in=at) | Q(load__destination=None))
    of_load = ("id", "unit", "mode", "destination", "eta_minutes", "promised_minutes", "origin")
    columns = [*(f"load__{each}" for each in of_load), "triage", "needs", "age", "deconned"]
    runs = []
    for load, patients in groupby(aboard.order_by("load").values_list(*columns), lambda p: p[:7]):
        pk, unit, mode, destination, minutes, promised, origin = load
        request = Request(Mode(mode), tuple(casualty(incident, *each[7:]) for each in patients))
        runs.append(Run(pk, unit, request, destination, minutes, promised, origin is not None))
    return runs


def _in_care(sheet: Sheet) -> dict[str, InCare]:
    in_care: dict[str, InCare] = defaultdict(InCare)
    lesser = [row.id for row in sheet.rows if not row.offers(Capability.TRAUMA)]
    untreated = Q(triage=Triage.RED, disposition__in=["", Patient.Disposition.TREATING])
    wanted = Q(to_move=True) | (untreated & Q(surge__hospital__in=lesser))
    found = Patient.objects.filter(wanted, incident=sheet.incident).movable()
    columns = ("surge__hospital", "triage", "to_move", "first_triage", "load")
    for hospital, triage, is_asked, first_triage, load in found.values_list(*columns):
        here = in_care[hospital]
        if is_asked:
            here.to_move += Counts.of([triage])
        else:
            here.reds += 1
            here.unforeseen += load is None or first_triage != Triage.RED
    return in_care
