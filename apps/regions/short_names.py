"""Suggests the name that is said on the radio: the shortest that no neighbor answers to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import Generic, Protocol, TypeVar

from apps.core.geography import Position
from apps.core.refusals import Refusal
from apps.regions.lists.names import name_words
from apps.regions.lists.postal import STATE_NAMES
from apps.regions.speaking import SMALL_WORDS, shortened, without_system, written

LONGEST = 80
NUMBER_LENGTH = 7
SHORT_ALREADY = 20
# No two this near share a name. Nearer still, "Swedish" will not do beside Swedish Ballard.
SAME_NAME_MILES = 150
PART_OF_NAME_MILES = 25

Words = frozenset[str]


class Named(Protocol):
    """A hospital, also as a migration sees it."""

    id: str
    name: str
    short_name: str
    short_name_chosen: bool
    city: str
    county: str
    state: str
    zip_code: str
    latitude: float
    longitude: float
    receives: bool


H = TypeVar("H", bound=Named)
K = TypeVar("K")


def suggestions(hospitals: Iterable[H]) -> Iterator[tuple[H, str]]:
    """Each hospital with its suggested short name, which is blank if its own name will do."""
    sites = [(each, _Site(each)) for each in hospitals]
    by_name: _Map[Words] = _Map(SAME_NAME_MILES)
    by_word: _Map[str] = _Map(PART_OF_NAME_MILES)
    for _, site in sites:
        by_name.add(site, site.answers_to)
        by_word.add(site, site.words)
    given = _Given()
    for hospital, site in sorted(sites, key=lambda pair: _precedence(pair[0])):
        best = given.first_free(site, _best(site, by_name, by_word))
        yield hospital, "" if best == hospital.name else best


def _precedence(hospital: Named) -> tuple[bool, bool, str]:
    return not hospital.short_name_chosen, not hospital.receives, hospital.id


class _Given:
    """The last resort, for namesakes in one ZIP code: the second is called "Trinity 2"."""

    def __init__(self) -> None:
        self._names: _Map[Words] = _Map(SAME_NAME_MILES)
        self._numbers: dict[tuple[str, str], Iterator[int]] = defaultdict(lambda: count(2))

    def first_free(self, site: "_Site", name: str) -> str:
        name = free = name[: LONGEST - NUMBER_LENGTH].rstrip()
        while any(self._names.rivals(site, _heard(free))):
            free = f"{name} {next(self._numbers[name, site.hospital.zip_code])}"
        is_chosen = site.hospital.short_name_chosen
        self._names.add(site, [_heard(site.hospital.short_name if is_chosen else free)])
        return free


class Chosen:
    """The names that people have chosen. A suggestion gives way to one, but another cannot."""

    def __init__(self, hospitals: Iterable[Named]) -> None:
        self._holders: defaultdict[Words, dict[str, tuple[str, Position]]] = defaultdict(dict)
        for each in filter(lambda hospital: hospital.short_name_chosen, hospitals):
            position = Position(each.latitude, each.longitude)
            self._holders[_heard(each.short_name)][each.id] = (each.name, position)

    def claim(self, short_name: str, *, id: str, name: str, position: Position) -> None:
        holders = self._holders[_heard(short_name)]
        for other_id, (other, there) in holders.items():
            if other_id != id and (miles := there.miles_to(position)) < SAME_NAME_MILES:
                raise Refusal(
                    f"{other}, {miles:.0f} miles away, is called {short_name!r} already.",
                    field="short_name",
                )
        holders[id] = (name, position)


def rename(hospitals: Iterable[H]) -> list[H]:
    """Give each its suggestion, unless a person chose its name. Returns those changed, unsaved."""
    changed = []
    for hospital, suggested in suggestions(hospitals):
        if not hospital.short_name_chosen and hospital.short_name != suggested:
            hospital.short_name = suggested
            changed.append(hospital)
    return changed


def _best(site: "_Site", by_name: "_Map[Words]", by_word: "_Map[str]") -> str:
    def is_shared(name: str) -> bool:
        return any(by_name.rivals(site, site.options[name]))

    def is_part_of_another(name: str) -> bool:
        words = site.options[name]
        rarest = min(words, key=lambda word: by_word.counts[word], default="")
        return any(words <= other.words for other in by_word.rivals(site, rarest))

    if site.full == site.hospital.name and len(site.full) <= SHORT_ALREADY:
        if not is_shared(site.full):
            return site.full
    for name in site.options:
        if not is_shared(name) and not is_part_of_another(name):
            return name
    for name in (*([site.short] if " " in site.short else []), site.full, *site.options):
        if not is_shared(name):
            return name
    # Namesakes in one town.
    zip_code = site.hospital.zip_code[:5]
    namesakes = by_name.rivals(site, site.options[site.full])
    if all(other.hospital.zip_code[:5] != zip_code for other in namesakes):
        return f"{site.short} {zip_code}".strip()
    return site.short


class _Site:
    def __init__(self, hospital: Named) -> None:
        self.hospital = hospital
        self.position = Position(hospital.latitude, hospital.longitude)
        self.full = written(hospital.name)
        places = [hospital.city, hospital.county, STATE_NAMES.get(hospital.state, hospital.state)]
        self.short = shortened(self.full, places=places)
        # Only a name that has lost a word such as "Hospital" is known to end in the hospital's own.
        own = self.full if self.short == self.full else without_system(self.short, places=places)
        town = _heard(hospital.city)
        self.words = _heard(self.full) | town
        self.options: dict[str, Words] = {}
        """The shortest first, each with how it is heard."""
        for name in dict.fromkeys([own, self.short, self.full]):
            words = self.options[name] = _heard(name)
            if not town <= words:
                self.options[f"{name} {written(hospital.city)}"] = words | town
        self.answers_to = set(self.options.values())
        if hospital.short_name_chosen:
            self.answers_to.add(_heard(hospital.short_name))


@lru_cache(maxsize=256)
def _heard(name: str) -> Words:
    """The ear tells neither St. Mary from St. Mary's, nor one order of words from another."""
    return frozenset(word.removesuffix("s") for word in name_words(name) if word not in SMALL_WORDS)


class _Map(Generic[K]):
    """Sites by a key and a band of latitude, so that a long list costs no scan."""

    def __init__(self, miles: float) -> None:
        self._miles = miles
        self._degrees, _ = Position(0, 0).degrees_spanning(miles)
        self._sites: defaultdict[tuple[K, int], list[_Site]] = defaultdict(list)
        self.counts: Counter[K] = Counter()

    def add(self, site: _Site, keys: Iterable[K]) -> None:
        band = self._band(site)
        for key in keys:
            self._sites[key, band].append(site)
            self.counts[key] += 1

    def rivals(self, site: _Site, key: K) -> Iterator[_Site]:
        """One that receives never gives way to one that does not, such as its closed twin."""
        band = self._band(site)
        for near in (band, band - 1, band + 1):
            for other in self._sites.get((key, near), []):
                if other is not site and other.hospital.receives >= site.hospital.receives:
                    if other.position.miles_to(site.position) < self._miles:
                        yield other

    def _band(self, site: _Site) -> int:
        return int(site.position.latitude // self._degrees)
