"""One hospital, as an incident sees it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property

from apps.core.care import TRAUMA_CENTER_LEVELS, Capability, Mode
from apps.core.counts import COLORS, Counts, Triage
from apps.plans.schema import Travel


class Source(StrEnum):
    """Where a tally came from."""

    PENDING = "pending"
    REPORTED = "reported"
    INVENTORY = "inventory"
    STANDARD = "standard"


class Timing(StrEnum):
    """Where the minutes by ground came from."""

    ESTIMATE = "estimate"
    ROAD = "road"
    CORRECTED = "corrected"


class Doubt(StrEnum):
    """What a hospital's name or size hints at, while nobody has confirmed it."""

    FOR_CHILDREN = "may take only children"
    FOR_WOMEN = "may be a maternity hospital"
    NO_EMERGENCY = "may have no emergency department"
    SECOND_LISTING = "may be only a building of another hospital"
    SMALL = "may have very few beds"


@dataclass(frozen=True, slots=True)
class Minutes:
    ground: int | None  # None where no road is open.
    air: int
    source: Timing = Timing.ESTIMATE
    over_water: bool = False  # The straight line crosses water, and nobody has confirmed it.
    ferry: bool = False

    @classmethod
    def estimated(cls, miles: float, travel: Travel) -> "Minutes":
        road = miles * travel.road_factor
        town = min(road, travel.town_miles)
        driving = 60 * (town / travel.town_mph + (road - town) / travel.highway_mph)
        return cls(
            ground=round(travel.ground_start_minutes + driving),
            air=round(travel.air_start_minutes + 60 * miles / travel.air_mph),
        )

    def by(self, mode: Mode) -> int | None:
        return self.air if mode is Mode.AIR else self.ground


Between = Callable[[str, str], Minutes]  # From one hospital to another.


def miles_within(minutes: int, travel: Travel) -> float:
    """No hospital farther than this can be reached by road in that time."""
    return (minutes + 1) / 60 * max(travel.town_mph, travel.highway_mph) / travel.road_factor


def places_taken(placed_as: str, triage: str) -> Counts:
    """A patient keeps the place that they were given, and takes another too if they get worse."""
    urgency: list[str] = list(Triage)
    is_worse = urgency.index(triage) < urgency.index(placed_as)
    return Counts.of([placed_as, triage] if is_worse else [placed_as])


@dataclass(frozen=True, kw_only=True)
class Row:
    id: str
    name: str
    short_name: str = ""
    miles: float = 0
    minutes: Minutes
    trauma_level: int | None = None
    children_only: bool = False
    capabilities: frozenset[Capability] = frozenset()
    lost: frozenset[Capability] = frozenset()
    decon: bool | None = None  # What it has said when asked. Public lists are silent on this.
    closed: bool = False
    diverting: bool = False  # A mark for control. It changes no rule.
    receives: bool = True
    doubt: Doubt | None = None
    listed: bool = True  # On the sheet, which means only that it has been asked.

    source: Source
    heard: bool = False  # It has answered, if only to say that it has no numbers to give.
    tally: Counts
    tally_at: datetime | None = None
    known: Counts = field(default_factory=Counts)  # Its patients, as it knew them at that time.
    excess: Counts = field(default_factory=Counts)  # Those, less the places that it had for them.

    sent: Counts = field(default_factory=Counts)
    walk_ins: Counts = field(default_factory=Counts)
    elsewhere: Counts = field(default_factory=Counts)  # Its patients from other incidents.
    held: Counts = field(default_factory=Counts)  # What re-triage has not given back.
    earlier: Counts = field(default_factory=Counts)  # From incidents that have just ended.
    had_left: Counts | None = None  # Of a tally that it gave in those.
    last_turn: int = 0  # Higher for a hospital that was sent a load more lately.

    @cached_property
    def capacity(self) -> Counts:
        return self.tally + self.known

    @cached_property
    def patients(self) -> Counts:
        return self.sent + self.walk_ins + self.elsewhere

    @cached_property
    def remaining(self) -> Counts:
        return self.capacity - self.patients - self.held

    @cached_property
    def backlog(self) -> Counts:
        """A swamped hospital that says zero is as swamped as it was, though none remain."""
        excess = self.excess
        if self.source is not Source.REPORTED or max(excess.red, excess.yellow, excess.green) <= 0:
            return Counts()
        return Counts(*(0 if self.tally[color] else max(0, n) for color, n in excess.items()))

    @cached_property
    def overload(self) -> Counts:
        """How far past its places it is, whatever it has said since."""
        return (Counts() - self.remaining).at_least_zero() + self.backlog

    @cached_property
    def spoken_for(self) -> Counts:
        """The places of its default that those incidents took, or that it did not have then."""
        if self.had_left is None:
            return self.earlier
        return self.earlier + (self.tally - self.had_left - self.earlier).at_least_zero()

    @cached_property
    def has_just_had_some(self) -> bool:
        """Its default may overstate its room for reds or yellows."""
        taken = self.spoken_for
        return self.source is not Source.REPORTED and taken.total > taken.green

    @cached_property
    def may_be_full(self) -> bool:
        """By as many places as the default has left."""
        return self.has_just_had_some and any(
            self.spoken_for[color] >= max(1, self.remaining[color]) for color in COLORS[:2]
        )

    @property
    def is_for_children(self) -> bool:
        """By its list, or only by its name."""
        return self.children_only or self.doubt is Doubt.FOR_CHILDREN

    @property
    def is_decon_unknown(self) -> bool:
        return not (self.offers(Capability.DECON) or self.denies(Capability.DECON))

    @property
    def spoken(self) -> str:
        return self.short_name or self.name

    @cached_property
    def level(self) -> int | None:
        """Its trauma level right now."""
        return None if Capability.TRAUMA in self.lost else self.trauma_level

    @property
    def is_trauma_center(self) -> bool:
        return self.level in TRAUMA_CENTER_LEVELS and not self.children_only

    @property
    def takes_anyone(self) -> bool:
        """Whether its places count toward covering the incident."""
        is_open = self.receives and not self.closed and not self.may_refuse_an_adult
        return is_open and not self.children_only and self.minutes.ground is not None

    @property
    def may_refuse_an_adult(self) -> bool:
        return self.may_refuse(Triage.RED)

    def may_refuse(self, color: Triage) -> bool:
        """Places that it offers show that a hospital takes patients that sick, but not that it
        takes adults, or that it is not the hospital next door, whose switchboard it shares."""
        if self.doubt in {None, Doubt.SMALL}:
            return False
        lasting = {Doubt.FOR_CHILDREN, Doubt.SECOND_LISTING}
        has_offered = any(self.tally[each] for each in COLORS[: COLORS.index(color) + 1])
        return self.doubt in lasting or not (self.source is Source.REPORTED and has_offered)

    def unopened_by(self, leaving: Counts) -> Counts:
        """Those who are moved on ease a hospital that is past its tally, but open no place."""
        return (leaving - (Counts() - self.remaining).at_least_zero()).at_least_zero()

    def offers(self, capability: str) -> bool:
        if capability == Capability.TRAUMA:
            return self.level in TRAUMA_CENTER_LEVELS
        has_said_so = capability == Capability.DECON and self.decon
        return (has_said_so or capability in self.capabilities) and not self.denies(capability)

    def denies(self, capability: str) -> bool:
        """It says itself that it has none, where the list may merely be silent."""
        if capability == Capability.NEURO and Capability.CT in self.lost:
            return True
        return capability in self.lost or (capability == Capability.DECON and self.decon is False)
