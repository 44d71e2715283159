"""The advice for a load, as it would be given now."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from apps.allocation import Advice, Request, Row, advise, polling
from apps.incidents.queries.sheet import Sheet
from apps.regions.models import Hospital, hospital_key


@dataclass(frozen=True)
class Ranking:
    advice: Advice
    rows: Sequence[Row]  # What it was ranked from.
    to_poll: Sequence[Row]  # Those of the rows that are not on the sheet yet.


def rank(sheet: Sheet, load: Request, *, leaving: str | None = None) -> Ranking:
    """Rank the sheet, and beyond it if it has nowhere right. `leaving` is not considered."""
    incident = sheet.incident
    load, named, doubts = _with_request_checked(sheet, load)
    rows = [row for row in sheet.rows if row.id != leaving] + named
    added = polling.to_place(load, rows, lambda: sheet.nearby, incident.plan)
    advice = advise(rows + added, load, incident.situation)
    return Ranking(
        replace(advice, warnings=(*advice.warnings, *doubts)), rows + added, named + added
    )


def _with_request_checked(sheet: Sheet, load: Request) -> tuple[Request, list[Row], list[str]]:
    """A request that cannot be followed is a warning, since a load always gets an answer."""
    if not load.requested:
        return load, [], []
    key = hospital_key(load.requested)
    if listed := [row for row in sheet.rows if hospital_key(row.id) == key]:
        return replace(load, requested=listed[0].id), [], []
    if near := [row for row in sheet.nearby if hospital_key(row.id) == key]:
        return replace(load, requested=near[0].id), near, []
    hospital = Hospital.objects.filter(key=key).first()
    if hospital is None:
        doubt = "The hospital that you asked for is not on the list."
    else:
        cause = "is too far away" if hospital.receives else "does not receive patients"
        doubt = f"You asked for {hospital}, but it {cause}."
    return replace(load, requested=None), [], [doubt]
