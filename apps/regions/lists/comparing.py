"""Compares a list's rows with the stored hospitals, and works out what would change."""

from collections import Counter
from collections.abc import Callable, Sequence
from math import isclose

from apps.core.geography import Position
from apps.core.text import listing
from apps.regions.lists.cells import tidy
from apps.regions.lists.columns import Meaning
from apps.regions.lists.entries import Entry
from apps.regions.lists.matching import (
    SAME_AREA_MILES,
    SAME_PLACE_MILES,
    Directory,
    generated_id,
)
from apps.regions.lists.names import name_key
from apps.regions.lists.report import Change, Outcome, Report, Topic, Value
from apps.regions.models import Hospital, hospital_key

ELSEWHERE_MILES = 50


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
        self._stored = Directory(Hospital.objects.order_by("id"))
        self._rows_by_key: dict[str, int] = {}

    def compare(self, entries: Sequence[Entry]) -> None:
        names = Counter(name_key(each.name) for each in entries if Meaning.ID not in each.cells)
        additions = []
        for entry in entries:
            hospital_id = None if entry.problem else self._identify(entry, names)
            if hospital_id and (stored := self._stored.with_id(hospital_id)):
                self._update(entry, stored)
            elif hospital_id and (hospital := self._add(entry, hospital_id)):
                additions.append((entry, hospital))
        for entry, hospital in additions:
            self._look_for_twins(entry, hospital)
        for entry in entries:
            if entry.problem:
                self.report.skipped.append(entry.problem)
            else:
                self.report.warnings += entry.warnings

    def _identify(self, entry: Entry, names: Counter[str]) -> str | None:
        position = _position(entry)
        ids = [entry.text(Meaning.ID) or generated_id(entry.name, position)]
        if Meaning.ID not in entry.cells and not self._stored.with_id(ids[0]):
            # A name that the file uses once may have had its position corrected.
            miles = SAME_AREA_MILES if names[name_key(entry.name)] == 1 else SAME_PLACE_MILES
            namesakes = self._stored.namesakes(entry.name, position, miles=miles)
            namesakes = [each for each in namesakes if not each.approximate] or namesakes
            if len(namesakes) > 1:
                entry.skip(Topic.MALFORMED, "Several hospitals have this name. Give its id.")
                return None
            ids += [each.id for each in namesakes]
        for key in map(hospital_key, ids):
            if (first := self._rows_by_key.setdefault(key, entry.row)) != entry.row:
                entry.skip(Topic.REPEATED, f"It is the hospital of row {first} again.")
                return None
        return ids[-1]

    def _add(self, entry: Entry, hospital_id: str) -> Hospital | None:
        facts = entry.initial | entry.inferred | entry.stated | _coordinates(_position(entry))
        if not entry.name:
            entry.skip(Topic.MALFORMED, "It has no name.")
        elif "latitude" not in facts:
            entry.skip(Topic.NO_POSITION, "It has neither coordinates nor a known ZIP code.")
        if entry.problem:
            return None
        if not entry.position:
            facts["approximate"] = True
            entry.warn(Topic.APPROXIMATE, f"Placed at the middle of ZIP code {facts['zip_code']}.")
        hospital = Hospital(**facts | {"id": hospital_id, "key": hospital_key(hospital_id)})
        self.new.append(hospital)
        self.report.added.append(Outcome(entry.row, hospital.id, hospital.name))
        return hospital

    def _update(self, entry: Entry, hospital: Hospital) -> None:
        changes = _changes(entry, hospital)
        miles = hospital.position.miles_to(_position(entry) or hospital.position)
        if (
            miles > ELSEWHERE_MILES
            and entry.name
            and name_key(entry.name) != name_key(hospital.name)
        ):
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

    def _look_for_twins(self, entry: Entry, hospital: Hospital) -> None:
        """One hospital listed twice would be offered twice the patients."""
        suspects = [(Topic.TWIN, other) for other in self._stored.twins_of(hospital)]
        if hospital.receives and not hospital.approximate:
            suspects += [(Topic.SAME_SITE, o) for o in self._stored.receivers_at(hospital.position)]
        for topic, other in suspects:
            # A file that lists both holds them to be different.
            if other.key not in self._rows_by_key:
                entry.warn(topic, f"Check that it is not {other} (id {other.id}) under a new id.")
                return


def _coordinates(position: Position | None) -> dict[str, Value]:
    return {"latitude": position.latitude, "longitude": position.longitude} if position else {}


def _position(entry: Entry) -> Position | None:
    return entry.position or entry.zip_position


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
