"""A vehicle and its patients, with only what bears on where they go."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from apps.core.care import Mode, Need
from apps.core.counts import Counts, Triage


@dataclass(frozen=True, slots=True)
class Casualty:
    triage: Triage
    needs: frozenset[Need] = frozenset()
    contaminated: bool = False
    weak_pulse: ClassVar[bool] = False

    @property
    def is_child(self) -> bool:
        return Need.PEDIATRIC in self.needs

    @property
    def is_urgent(self) -> bool:
        return self.triage is not Triage.GREEN


class InShock(Casualty):
    """A class and not a field, since events hold every field and this detail must be erasable."""

    weak_pulse = True


@dataclass(frozen=True)
class Request:
    mode: Mode
    patients: tuple[Casualty, ...]
    requested: str | None = None

    @cached_property
    def counts(self) -> Counts:
        return Counts.of(patient.triage for patient in self.patients)

    @cached_property
    def most_urgent(self) -> Triage:
        return self.counts.colors[0]

    @cached_property
    def sickest(self) -> int:
        """How many have its most urgent color."""
        return self.counts[self.most_urgent]

    @cached_property
    def needs(self) -> frozenset[Need]:
        """The needs of its red and yellow patients. A green's do not choose a hospital."""
        return frozenset(need for each in self.patients if each.is_urgent for need in each.needs)

    @cached_property
    def only_children(self) -> bool:
        return all(patient.is_child for patient in self.patients)

    @cached_property
    def contaminated(self) -> bool:
        return any(patient.contaminated for patient in self.patients)

    @cached_property
    def is_in_shock(self) -> bool:
        return any(each.weak_pulse and each.triage is Triage.RED for each in self.patients)

    def trauma_patients(self, *, trauma: bool) -> list[Casualty]:
        """Its reds and yellows who need trauma care. In a trauma incident, that is all of them."""
        urgent = [each for each in self.patients if each.is_urgent]
        return [each for each in urgent if trauma or Need.TRAUMA in each.needs]

    def trauma_reds(self, *, trauma: bool) -> list[Casualty]:
        return [each for each in self.trauma_patients(trauma=trauma) if each.triage is Triage.RED]


@dataclass(frozen=True)
class Run:
    """A load that has yet to arrive."""

    id: int
    unit: str
    load: Request
    destination: str | None
    minutes: int | None
    promised_minutes: int | None  # As they were when its destination was chosen.
    origin: str | None = None  # The hospital that a transfer leaves.
    is_override: bool = False
    has_departed: bool = False
    staying: int = 0  # Of a transfer that has not left: those admitted, in surgery, home or dead.

    @property
    def is_transfer(self) -> bool:
        return self.origin is not None
