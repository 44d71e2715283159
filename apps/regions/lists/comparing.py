"""Compares a list's rows with the stored hospitals, and works out what would change."""

from collections.abc import Callable, Container, Sequence
from math import isclose

from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.core.text import listing
from apps.regions.lists.cells import tidy
from apps.regions.lists.columns import Meaning
from apps.regions.lists.entries import Entry
from apps.regions.lists.identity import Identities, is_stranger
from apps.regions.lists.matching import SAME_PLACE_MILES, Directory
from apps.regions.lists.receiving import settle
from apps.regions.lists.report import Change, Outcome, Report, Topic, Value
from apps.regions.models import Hospital, hospital_key
from apps.regions.short_names import Chosen


class Comparison:
    """Fills in the report, and collects the unsaved hospitals that carry it out."""

    def __init__(
        self, report: Report, may_change: Callable[[Hospital], bool], *, keep_confirmed: bool
    ) -> None:
        self.report = report
        self.new: list[Hospital] = []
        self.edited: list[tuple[Hospital, tuple[Change, ...]]] = []
        self._may_change = may_change
        self._keep_confirmed = keep_confirmed
        stored = list(Hospital.objects.order_by("id"))
        self._stored = Directory(stored)
        self._short_names = Chosen(stored)

    def compare(self, entries: Sequence[Entry], *, assume_receiving: bool | None = None) -> None:
        identities = Identities(self._stored, entries)
        additions = []
        for entry in entries:
            hospital_id = identities.ids.get(entry.row)
            if hospital_id is None:
                continue
            stored = self._stored.with_id(hospital_id)
            self._check_short_name(entry, hospital_id, stored.position if stored else entry.place)
            if stored:
                self._update(entry, stored)
            elif hospital := self._add(entry, hospital_id):
                additions.append((entry, hospital))
        self.report.notes += settle(additions, entries, assume_receiving)
        for entry, hospital in additions:
            self._look_for_twins(entry, hospital, listed=identities.rows)
        for entry in entries:
            if entry.problem:
                self.report.skipped.append(entry.problem)
            else:
                self.report.warnings += entry.warnings

    def _check_short_name(self, entry: Entry, hospital_id: str, position: Position | None) -> None:
        if position and (short_name := entry.text(Meaning.SHORT_NAME)):
            try:
                self._short_names.claim(
                    short_name, id=hospital_id, name=entry.name, position=position
                )
            except Refusal as refusal:
                del entry.stated["short_name"]
                entry.warn(Topic.SHARED_NAME, f"{refusal} The name was left out.")

    def _add(self, entry: Entry, hospital_id: str) -> Hospital | None:
        facts = entry.initial | entry.inferred | entry.stated | _coordinates(entry.place)
        if not entry.name:
            entry.skip(Topic.MALFORMED, "It has no name.")
        elif "latitude" not in facts:
            entry.skip(Topic.NO_POSITION, "It has neither coordinates nor a known ZIP code.")
        if entry.problem:
            return None
        if not entry.position:
            facts["approximate"] = True
            entry.warn(Topic.APPROXIMATE, f"Placed at the middle of ZIP code {facts['zip_code']}.")
        facts["short_name_chosen"] = "short_name" in facts
        hospital = Hospital(**facts | {"id": hospital_id, "key": hospital_key(hospital_id)})
        self.new.append(hospital)
        self.report.added.append(Outcome(entry.row, hospital.id, hospital.name))
        return hospital

    def _update(self, entry: Entry, hospital: Hospital) -> None:
        changes = _changes(entry, hospital)
        miles = hospital.position.miles_to(entry.place or hospital.position)
        if is_stranger(entry, hospital):
            entry.skip(
                Topic.ID_TAKEN, f"Id {hospital.id} belongs to {hospital}, {miles:.0f} miles away."
            )
        elif not changes:
            self.report.unchanged.append(Outcome(entry.row, hospital.id, hospital.name))
        elif not self._may_change(hospital):
            entry.skip(Topic.FORBIDDEN, f"You may not change {hospital}.")
        elif self._keep_confirmed and hospital.confirmed_at:
            entry.skip(Topic.CONFIRMED, f"The file would change {listing(changes)}.")
        else:
            if entry.position and miles > SAME_PLACE_MILES and not hospital.approximate:
                entry.warn(Topic.DOUBTFUL_POSITION, f"It moves by {miles:.1f} miles.")
            self.edited.append((hospital, changes))
            name = entry.name or hospital.name
            self.report.changed.append(Outcome(entry.row, hospital.id, name, changes))

    def _look_for_twins(self, entry: Entry, hospital: Hospital, listed: Container[str]) -> None:
        """One hospital listed twice would be offered twice the patients."""
        suspects = [(Topic.TWIN, other) for other in self._stored.twins_of(hospital)]
        if hospital.receives and not hospital.approximate:
            suspects += [(Topic.SAME_SITE, o) for o in self._stored.receivers_at(hospital.position)]
        for topic, other in suspects:
            # A file that lists both holds them to be different.
            if other.key not in listed:
                entry.warn(topic, f"Check that it is not {other} (id {other.id}) under a new id.")
                return


def _coordinates(position: Position | None) -> dict[str, Value]:
    return {"latitude": position.latitude, "longitude": position.longitude} if position else {}


def _changes(entry: Entry, hospital: Hospital) -> tuple[Change, ...]:
    given = _coordinates(entry.position)
    facts = ({} if hospital.confirmed_at else entry.inferred) | entry.stated | given
    facts.pop("id", None)
    if any(_differs(getattr(hospital, axis), given[axis]) for axis in given):
        facts.setdefault("approximate", False)
    elif hospital.approximate and entry.zip_position and facts["zip_code"] != hospital.zip_code:
        facts |= _coordinates(entry.zip_position)
    return tuple(
        Change(field, getattr(hospital, field), new)
        for field, new in facts.items()
        if _differs(getattr(hospital, field), new)
    )


def _differs(old: Value, new: Value) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not isclose(old, new, abs_tol=1e-7)
    return old != new and not (isinstance(old, str) and tidy(old) == new)
