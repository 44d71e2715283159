"""Gives each row its id: that of the stored hospital that it means, or a new one."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from apps.regions.lists.columns import Meaning
from apps.regions.lists.entries import Entry
from apps.regions.lists.matching import (
    SAME_AREA_MILES,
    SAME_PLACE_MILES,
    SAME_SITE_MILES,
    Directory,
    generated_id,
)
from apps.regions.lists.names import name_key
from apps.regions.lists.report import Topic
from apps.regions.models import Hospital, hospital_key

GENERATED_ID = re.compile(r".+-[0-9a-f]{8}")
ELSEWHERE_MILES = 50
MOST_SLIPS = 2


class Identities:
    """The surest matches are made first, so the order of the rows decides nothing.

    A list may have been imported before by another of its columns, or by none. Its hospitals keep
    the ids that they were given then, because logins, tokens and records refer to those.
    """

    def __init__(self, stored: Directory, entries: Sequence[Entry]) -> None:
        self.ids: dict[int, str] = {}
        """By row."""
        self.rows: dict[str, int] = {}
        """By the key of each id that was given."""
        self._stored = stored
        self._entries = list(_without_repeats(each for each in entries if not each.problem))
        self._names = Counter(each.name_key for each in self._entries)
        self._keys = Counter(hospital_key(each.text(Meaning.ID)) for each in self._entries)

        self._match(lambda entry: self._named(entry, [entry.text(Meaning.ID)]))
        by_other_id = self._match(lambda entry: self._named(entry, entry.other_ids))
        strangers = sum(map(self._has_a_strangers_id, self._entries))
        # Otherwise the stored ids and this list's are two numberings, which meet only by chance.
        self._ids_are_ours = not by_other_id and strangers <= MOST_SLIPS
        self._match(self._made_for)
        self._match(self._by_id_alone)
        self._match(self._namesakes)
        self._match(self._renamed)
        for entry in self._unmatched():
            self._give_new_id(entry)

    def _unmatched(self) -> Iterator[Entry]:
        return (each for each in self._entries if each.row not in self.ids and not each.problem)

    def _match(self, find: Callable[[Entry], Iterable[Hospital]]) -> int:
        """Where rows compete for a hospital, the nearest has it. Returns how many were matched."""
        before = len(self.ids)
        pairs = [(entry, hospital) for entry in self._unmatched() for hospital in find(entry)]
        for entry, hospital in sorted(pairs, key=lambda pair: _miles(*pair)):
            if entry.row not in self.ids and hospital.key not in self.rows:
                self._give(entry, hospital.id)
        return len(self.ids) - before

    def _give(self, entry: Entry, hospital_id: str) -> None:
        self.ids[entry.row] = hospital_id
        self.rows[hospital_key(hospital_id)] = entry.row

    def _with_ids(self, ids: Iterable[str]) -> list[Hospital]:
        return [found for each in ids if each and (found := self._stored.with_id(each))]

    def _named(self, entry: Entry, ids: Iterable[str]) -> list[Hospital]:
        return [
            each
            for each in self._with_ids(ids)
            if name_key(each.name) == entry.name_key and _miles(entry, each) < SAME_AREA_MILES
        ]

    def _has_a_strangers_id(self, entry: Entry) -> bool:
        holders = self._with_ids([entry.text(Meaning.ID)])
        return any(is_stranger(entry, each) for each in holders)

    def _made_for(self, entry: Entry) -> list[Hospital]:
        names = [entry.name, *entry.other_names]
        return self._with_ids(generated_id(name, entry.place) for name in names)

    def _by_id_alone(self, entry: Entry) -> list[Hospital]:
        """A hospital may be renamed and moved at once, if there is no doubt whose id it is."""
        own = entry.text(Meaning.ID)
        is_sure = self._ids_are_ours and not entry.id_is_guessed
        return self._with_ids([own]) if is_sure and self._keys[hospital_key(own)] == 1 else []

    def _namesakes(self, entry: Entry) -> list[Hospital]:
        # A name that the file uses once may have had its position corrected.
        miles = SAME_AREA_MILES if self._names[entry.name_key] == 1 else SAME_PLACE_MILES
        found = self._stored.namesakes(entry.name, entry.place, miles=miles)
        found = [each for each in found if each.key not in self.rows]
        if self._has_own_id(entry) and not entry.id_is_guessed and self._ids_are_ours:
            return [each for each in found if GENERATED_ID.fullmatch(each.id)]
        found = [each for each in found if not each.approximate] or found
        if len(found) > 1 and Meaning.ID not in entry.cells:
            entry.skip(Topic.MALFORMED, "Several hospitals have this name. Give its id.")
            return []
        return found

    def _renamed(self, entry: Entry) -> list[Hospital]:
        found = self._with_ids([entry.text(Meaning.ID), *entry.other_ids])
        return [each for each in found if entry.place and _miles(entry, each) < SAME_SITE_MILES]

    def _has_own_id(self, entry: Entry) -> bool:
        own = entry.text(Meaning.ID)
        return bool(own) and hospital_key(own) not in self.rows and not self._stored.with_id(own)

    def _give_new_id(self, entry: Entry) -> None:
        own = entry.text(Meaning.ID)
        given = own if self._has_own_id(entry) else generated_id(entry.name, entry.place)
        if first := self.rows.get(hospital_key(given)):
            entry.skip(Topic.REPEATED, f"It is the hospital of row {first} again.")
            return
        self._give(entry, given)
        if own and given != own:
            entry.warn(Topic.ID_TAKEN, f"Id {own} is another hospital's, so it was given {given}.")


def is_stranger(entry: Entry, hospital: Hospital) -> bool:
    is_named_otherwise = bool(entry.name) and entry.name_key != name_key(hospital.name)
    return _miles(entry, hospital) > ELSEWHERE_MILES and is_named_otherwise


def _without_repeats(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Rows with different names or positions are never repeats, whatever their ids."""
    rows: dict[object, int] = {}
    for entry in entries:
        spot = entry.place and (round(entry.place.latitude, 4), round(entry.place.longitude, 4))
        likeness = (hospital_key(entry.text(Meaning.ID)), entry.name_key, spot)
        if (first := rows.setdefault(likeness, entry.row)) == entry.row:
            yield entry
        else:
            entry.skip(Topic.REPEATED, f"It is the hospital of row {first} again.")


def _miles(entry: Entry, hospital: Hospital) -> float:
    return hospital.position.miles_to(entry.place) if entry.place else 0
