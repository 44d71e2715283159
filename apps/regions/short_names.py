"""Suggests the name that is said on the radio: the shortest that no neighbor answers to."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Generic, Protocol, TypeVar

from apps.core.geography import Position
from apps.regions.lists.names import name_words
from apps.regions.lists.postal import STATE_NAMES
from apps.regions.speaking import SMALL_WORDS, shortened, written

LONGEST = 80
SHORT_ALREADY = 20
# No two this near share a name. Nearer still, "Swedish" will not do beside Swedish Ballard.
SAME_NAME_MILES = 150
PART_OF_NAME_MILES = 25

Words = frozenset[str]


class Named(Protocol):
    """A hospital, also as a migration sees it."""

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
    for hospital, site in sites:
        best = _best(site, by_name, by_word)
        yield hospital, "" if best == hospital.name or len(best) > LONGEST else best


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
        rarest = min(words, key=by_word.count, default="")
        return any(words <= other.words for other in by_word.rivals(site, rarest))

    if site.full == site.hospital.name and len(site.full) <= SHORT_ALREADY:
        if not is_shared(site.full):
            return site.full
    for name in site.options:
        if not is_shared(name) and not is_part_of_another(name):
            return name
    for name in (site.full, *site.options):
        if not is_shared(name):
            return name
    # Namesakes in one town. If they share a ZIP code too, only a person can tell them apart.
    zip_code = site.hospital.zip_code[:5]
    namesakes = by_name.rivals(site, site.options[site.full])
    if all(other.hospital.zip_code[:5] != zip_code for other in namesakes):
        return f"{site.full} {zip_code}".strip()
    return site.full


class _Site:
    def __init__(self, hospital: Named) -> None:
        self.hospital = hospital
        self.position = Position(hospital.latitude, hospital.longitude)
        self.full = written(hospital.name)
        places = [hospital.city, hospital.county, STATE_NAMES.get(hospital.state, hospital.state)]
        short = shortened(self.full, places=places)
        said, whole, town = _heard(short), _heard(self.full), _heard(hospital.city)
        self.words = whole | town
        self.options: dict[str, Words] = {}
        """The shortest first, each with how it is heard."""
        for name, words in ((short, said), (self.full, whole)):
            self.options[name] = words
            if not town <= words:
                self.options[f"{name} {written(hospital.city)}"] = words | town
        self.answers_to = set(self.options.values())
        if hospital.short_name_chosen:
            self.answers_to.add(_heard(hospital.short_name))


def _heard(name: str) -> Words:
    """The ear tells neither St. Mary from St. Mary's, nor one order of words from another."""
    return frozenset(word.removesuffix("s") for word in name_words(name) if word not in SMALL_WORDS)


class _Map(Generic[K]):
    """Sites by a key and a band of latitude, so that a long list costs no scan."""

    def __init__(self, miles: float) -> None:
        self._miles = miles
        self._degrees, _ = Position(0, 0).degrees_spanning(miles)
        self._sites: defaultdict[tuple[K, int], list[_Site]] = defaultdict(list)
        self._counts: defaultdict[K, int] = defaultdict(int)

    def add(self, site: _Site, keys: Iterable[K]) -> None:
        band = self._band(site)
        for key in keys:
            self._sites[key, band].append(site)
            self._counts[key] += 1

    def count(self, key: K) -> int:
        return self._counts[key]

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
