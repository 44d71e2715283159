"""Which hospital already on the list a row means, or resembles."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from hashlib import sha256
from itertools import product

from django.utils.text import slugify

from apps.core.geography import Position
from apps.regions.lists.names import name_key
from apps.regions.models import Hospital, hospital_key

SAME_SITE_MILES = 0.1
SAME_PLACE_MILES = 1
SAME_AREA_MILES = 10


def generated_id(name: str, position: Position | None) -> str:
    """The same for the same name at the same spot, in any file and on any installation."""
    spot = f"{position.latitude:.4f},{position.longitude:.4f}" if position else ""
    digest = sha256(f"{name_key(name)}@{spot}".encode()).hexdigest()
    return f"{slugify(name)[:40].strip('-') or 'hospital'}-{digest[:8]}"


class Directory:
    """Hospitals by id, name and site, so that no row costs a query or a scan."""

    def __init__(self, hospitals: Iterable[Hospital]) -> None:
        self._by_key: dict[str, Hospital] = {}
        self._by_name: defaultdict[str, list[Hospital]] = defaultdict(list)
        self._by_square: defaultdict[tuple[int, int], list[Hospital]] = defaultdict(list)
        for hospital in hospitals:
            self._by_key[hospital.key] = hospital
            self._by_name[name_key(hospital.name)].append(hospital)
            self._by_square[_square(hospital.position)].append(hospital)

    def with_id(self, hospital_id: str) -> Hospital | None:
        return self._by_key.get(hospital_key(hospital_id))

    def namesakes(self, name: str, position: Position | None, *, miles: float) -> list[Hospital]:
        """Those of that name, within `miles` if there is a position to measure from."""
        named = self._by_name.get(name_key(name), [])
        return [each for each in named if not position or each.position.miles_to(position) < miles]

    def twins_of(self, hospital: Hospital) -> Iterator[Hospital]:
        for other in self._by_name.get(name_key(hospital.name), []):
            same_zip = hospital.zip_code and other.zip_code[:5] == hospital.zip_code[:5]
            if same_zip or other.position.miles_to(hospital.position) < SAME_PLACE_MILES:
                yield other

    def receivers_at(self, position: Position) -> Iterator[Hospital]:
        north, east = _square(position)
        for square in product(range(north - 1, north + 2), range(east - 1, east + 2)):
            for other in self._by_square.get(square, []):
                if other.receives and other.position.miles_to(position) < SAME_SITE_MILES:
                    yield other


def _square(position: Position) -> tuple[int, int]:
    return round(position.latitude * 100), round(position.longitude * 100)
