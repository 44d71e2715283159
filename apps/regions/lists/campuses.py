"""Lists that follow licenses give each building of a trauma center the level of the whole."""

from collections import defaultdict
from collections.abc import Iterable

from apps.regions.lists.columns import Meaning
from apps.regions.lists.entries import Entry
from apps.regions.lists.report import Topic

SHARED = (Meaning.PHONE, Meaning.BEDS, Meaning.TRAUMA_LEVEL)


def mark_second_listings(entries: Iterable[Entry]) -> None:
    """A phone alone is no sign: hospitals of one system share a switchboard."""
    alike = defaultdict(list)
    for entry in entries:
        if entry.stated.get("trauma_level") and entry.cells.keys() >= set(SHARED):
            alike[tuple(entry.cells[each] for each in SHARED)].append(entry)
    for group in alike.values():
        main = min(group, key=lambda entry: len(entry.name_key))
        for entry in group:
            is_second = entry.name_key.startswith(main.name_key) and entry.name_key != main.name_key
            entry.inferred["second_listing"] = is_second
            if is_second:
                entry.warn(Topic.TWIN, f"It has the phone, beds and level of {main.name}.")
