"""Lists that follow licenses have a row for each building, some with the level of the whole."""

from collections import defaultdict
from collections.abc import Sequence

from apps.regions.lists.columns import Meaning
from apps.regions.lists.entries import Entry
from apps.regions.lists.kinds import CHILDREN
from apps.regions.lists.matching import SAME_SITE_MILES
from apps.regions.lists.names import name_words
from apps.regions.lists.report import Topic

SHARED = (Meaning.PHONE, Meaning.BEDS, Meaning.TRAUMA_LEVEL)
LICENSE = (Meaning.PHONE, Meaning.ZIP, Meaning.BEDS)
NEXT_DOOR_MILES, ACROSS_TOWN_MILES = 0.25, 3
COMMON_WORDS = {
    *("medical", "center", "hospital", "campus", "health", "system", "services", "regional"),
    *("memorial", "saint", "general", "community", "university", "north", "south", "east", "west"),
}


def mark_second_listings(entries: Sequence[Entry]) -> None:
    _mark_buildings_of_centers(entries)
    _mark_namesakes_next_door(entries)
    _mark_former_names_of_centers(entries)
    _mark_sites_of_one_license(entries)
    _mark_lesser_campuses(entries)


def _mark_lesser_campuses(entries: Sequence[Entry]) -> None:
    """A center's other campus, with no level and no helipad, is most often its clinics or wards."""
    centers, campuses = defaultdict(list), []
    for entry in entries:
        if entry.position and entry.facts.get("receives", True):
            if entry.facts.get("trauma_level"):
                centers[entry.text(Meaning.ZIP)[:3]].append((entry, entry.position))
            elif entry.facts.get("helipad") is False and "campus" in entry.name.casefold():
                campuses.append((entry, entry.position))
    for entry, here in campuses:
        near = centers[entry.text(Meaning.ZIP)[:3]]
        mains = (each for each, there in near if here.miles_to(there) < ACROSS_TOWN_MILES)
        if main := next((each for each in mains if _own_words(each) & _own_words(entry)), None):
            entry.inferred["listed_as_specialty"] = True
            entry.warn(Topic.TWIN, f"It may be a campus of {main.name} with no emergency room.")


def _own_words(entry: Entry) -> set[str]:
    """A town's name at the end only says where it is."""
    first, *rest = name_words(entry.name) or [""]
    words = {first, *(set(rest) - set(name_words(entry.text(Meaning.CITY))))}
    return {word for word in words if len(word) > len("the")} - COMMON_WORDS


def _mark_sites_of_one_license(entries: Sequence[Entry]) -> None:
    """One that has moved, or has an annex. Only a level tells which row is the hospital."""
    alike = defaultdict(list)
    for entry in entries:
        if entry.facts.get("receives", True) and entry.cells.keys() >= set(LICENSE):
            is_for_children = bool(CHILDREN.search(entry.name.casefold()))
            alike[is_for_children, *(entry.cells[each] for each in LICENSE)].append(entry)
    for group in alike.values():
        main, *others = sorted(group, key=lambda entry: not entry.facts.get("trauma_level"))
        for entry in others:
            if not (entry.facts.get("trauma_level") or entry.inferred.get("second_listing")):
                entry.inferred["second_listing"] = bool(main.facts.get("trauma_level"))
                entry.warn(Topic.TWIN, f"It has the phone, ZIP code and beds of {main.name}.")


def _mark_former_names_of_centers(entries: Sequence[Entry]) -> None:
    """On a center's site, with neither a level nor beds of its own."""
    centers, bare = defaultdict(list), []
    for entry in entries:
        is_for_adults = not CHILDREN.search(entry.name.casefold())
        if entry.position and entry.facts.get("receives", True) and is_for_adults:
            if entry.facts.get("trauma_level") and entry.beds:
                centers[entry.text(Meaning.ZIP)].append((entry, entry.position))
            elif not (entry.facts.get("trauma_level") or entry.beds):
                bare.append((entry, entry.position))
    for entry, here in bare:
        for main, there in centers[entry.text(Meaning.ZIP)]:
            if here.miles_to(there) < SAME_SITE_MILES and not entry.inferred.get("second_listing"):
                entry.inferred["second_listing"] = True
                entry.warn(Topic.TWIN, f"It has the site of {main.name}, and no beds of its own.")


def _mark_namesakes_next_door(entries: Sequence[Entry]) -> None:
    alike = defaultdict(list)
    for entry in entries:
        if entry.position and entry.facts.get("receives", True):
            # A large hospital may have a ZIP code of its own, beside its street's.
            area = entry.text(Meaning.ZIP)[:3]
            alike[entry.name.casefold(), area].append((entry, entry.position))
    for group in alike.values():
        for entry, here in group:
            near = (each for each, there in group if here.miles_to(there) < NEXT_DOOR_MILES)
            main = max(near, key=lambda each: (bool(each.facts.get("trauma_level")), each.beds))
            if entry is not main and main.beds:
                entry.inferred["second_listing"] = True
                entry.warn(Topic.TWIN, f"It has the name and the site of row {main.row}.")


def _mark_buildings_of_centers(entries: Sequence[Entry]) -> None:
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
