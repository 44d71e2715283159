"""An incident's record, read once for whatever is to be made of it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from django.utils.functional import cached_property
from pydantic import TypeAdapter
from pydantic_core import from_json

from apps.allocation import Row
from apps.incidents import events
from apps.incidents.events import Happening
from apps.incidents.models import Event, Incident
from apps.notifications.models import Note
from apps.regions.models import Hospital


@dataclass(frozen=True, slots=True)
class Entry:
    event: Event
    happening: Happening

    @property
    def at(self) -> datetime:
        return self.event.at

    @property
    def seq(self) -> int:
        return self.event.seq


def read(stored: Iterable[Event]) -> list[Entry]:
    """Leave out what cannot be read: a damaged record must still open, to say that it is."""
    entries, sheets = [], _Sheets()
    for event in stored:
        with suppress(KeyError, TypeError, ValueError):
            if event.kind == events.LoadAssigned.kind:
                event.happening = sheets.load_assigned(event.body)
            entries.append(Entry(event, event.happening))
    return entries


class _Sheets:
    """Each load holds the whole sheet, of which a row or two has changed. Only those are read."""

    ROW = TypeAdapter(Row)
    LOAD = TypeAdapter(events.LoadAssigned)

    # No text can hold these marks, since its quotes are escaped.
    OPENS, BETWEEN, CLOSES = '"sheet":[{"id":', '},{"id":', '}]},"note":'

    def __init__(self) -> None:
        self._row = cache(lambda text: self.ROW.validate_json(f'{{"id":{text}}}'))

    def load_assigned(self, body: str) -> events.LoadAssigned:
        before, _, rest = body.partition(self.OPENS)
        rows, is_found, after = rest.rpartition(self.CLOSES)
        if not is_found:
            return self.LOAD.validate_json(body)
        data = from_json(f'{before}"sheet":[]}},"note":{after}')
        data["decision"]["sheet"] = list(map(self._row, rows.split(self.BETWEEN)))
        return self.LOAD.validate_python(data)


NAMING = (events.Polled, events.ControlAsked, events.ControlTaken)


def names_in(entries: Iterable[Entry]) -> dict[str, str]:
    """Each hospital's name, as it was when the incident first met it."""
    names: dict[str, str] = {}
    for entry in entries:
        match entry.happening:
            case events.Polled(rows=rows):
                names = {row.id: row.name for row in rows} | names
            case events.ControlAsked() | events.ControlTaken() as site if site.name:
                names.setdefault(site.hospital, site.name)
    return names


class Record:
    def __init__(self, incident: Incident) -> None:
        self.incident = incident
        self.events = list(incident.events.all())
        self.entries = read(self.events)
        self._names = names_in(self.entries)

    @property
    def ending(self) -> Entry | None:
        """The stand-down, unless the incident has been reopened since."""
        ends = [each for each in self.entries if isinstance(each.happening, events.Ended)]
        return ends[-1] if ends and self.incident.ended_at else None

    def time_of(self, kind: type[Happening]) -> datetime | None:
        return next((each.at for each in self.entries if isinstance(each.happening, kind)), None)

    def name(self, hospital_id: str | None) -> str:
        """As the sheet had it, or else as the list has it today."""
        if hospital_id is None:
            return "no hospital"
        if hospital_id not in self._names:
            listed = Hospital.objects.filter(pk=hospital_id).first()
            self._names[hospital_id] = listed.name if listed else hospital_id
        return self._names[hospital_id]

    def note(self, happening: Happening) -> str:
        """The free text that goes with it, unless that was erased. It could name a patient."""
        note_id: int | None = getattr(happening, "note", None)
        return self._notes.get(note_id, "") if note_id else ""

    @cached_property
    def _notes(self) -> dict[int, str]:
        return dict(Note.objects.filter(incident=self.incident.pk).values_list("pk", "text"))
