"""Whether a hospital can decontaminate patients. Public lists do not say, so it is asked."""

from datetime import datetime

from apps.incidents import access, events
from apps.incidents.actions.poll import entry_for
from apps.incidents.change import Change, action
from apps.incidents.models import SheetEntry
from apps.incidents.queries.history import last_word
from apps.regions.models import Hospital


@action(by=access.HOSPITALS)
def report_decon(
    change: Change, *, able: bool | None, hospital: Hospital | None = None
) -> SheetEntry:
    """Its word outranks its list, though not a loss that it has reported. None takes it back."""
    entry = entry_for(change, hospital)
    take_decon(change, entry, able=able)
    return entry


def take_decon(change: Change, entry: SheetEntry, *, able: bool | None) -> None:
    surge = entry.surge
    if surge.decon != able:
        change.record(
            events.DeconReported(hospital=entry.hospital_id, able=able, former=surge.decon)
        )
        surge.decon = able
        surge.save(update_fields=["decon"])
        change.touch(entry.hospital_id)


def take_back_decon(change: Change, entry: SheetEntry, *, said_at: datetime | None) -> None:
    """If its last word came with a tally or a call that was another hospital's."""
    last = last_word(entry.surge, events.DeconReported)
    if last and last.at == said_at and isinstance(said := last.happening, events.DeconReported):
        take_decon(change, entry, able=said.former)
