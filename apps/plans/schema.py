"""Every key of a plan file, with the product's default for it."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StringConstraints, model_validator

from apps.core import limits
from apps.core.care import Mode, Need
from apps.core.counts import Counts, Triage
from apps.core.text import listing

Count = Annotated[int, Field(strict=True, ge=0, le=limits.TALLY)]
Positive = Annotated[int, Field(strict=True, ge=1, le=86_400)]
Amount = Annotated[float, Field(strict=True, ge=0, le=10_000)]
Speed = Annotated[float, Field(strict=True, ge=1, le=1_000)]
Word = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=limits.NAME_LENGTH)
]
Form = Literal["patients", "capability", "transport", "activity"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Words(Section):
    control: Word = "Hospital Control"
    scene: Word = "Med Com"
    red: Word = "red"
    yellow: Word = "yellow"
    green: Word = "green"
    black: Word = "black"
    also_colors: dict[Word, Triage] = {}
    also_needs: dict[Word, Need] = {}

    @model_validator(mode="after")
    def one_color_a_word(self) -> Self:
        meant = [(word, color) for color in Triage for word in (color.value, self.color(color))]
        for word, color in (*meant, *self.also_colors.items()):
            if (other := self.colors[word.lower()]) is not color:
                raise ValueError(f"{word!r} cannot mean both {color} and {other}")
        return self

    def color(self, triage: str) -> str:
        word: str = getattr(self, triage)
        return word

    def say(self, counts: Counts) -> str:
        return counts.spoken(self.color)

    def say_tally(self, tally: Counts) -> str:
        """Zero is an answer, so it is said."""
        return listing(f"{count} {self.color(color)}" for color, count in tally.items())

    @property
    def colors(self) -> dict[str, Triage]:
        """Every word that names a color here, in lower case."""
        known = {c.value: c for c in Triage} | {self.color(c): c for c in Triage} | self.also_colors
        return {word.lower(): color for word, color in known.items()}

    @property
    def needs(self) -> dict[str, Need]:
        known = {need.value: need for need in Need} | self.also_needs
        return {word.lower(): need for word, need in known.items()}


class Level(Section):
    """Levels are numbered from 1, in the order given. Their poll sizes replace those of [poll]."""

    from_patients: Positive
    closest: Count | None = None
    trauma_centers: Count | None = None
    response: tuple[Word, ...] = ()
    notify: tuple[Word, ...] = ()


class Poll(Section):
    closest: Count = 3
    trauma_centers: Count = 2
    major_trauma_centers: Count = 1
    own_department: StrictBool = True
    whole_region: StrictBool = False
    limit_minutes: Positive = 120


class LevelTally(Section):
    """One trauma level's default. A color that is left out is the standard tally's."""

    red: Count | None = None
    yellow: Count | None = None
    green: Count | None = None


class Tally(Section):
    use_inventory: StrictBool = True
    red: Count = 2
    yellow: Count = 5
    green: Count = 10
    level_1: LevelTally = LevelTally()
    level_2: LevelTally = LevelTally()
    level_3: LevelTally = LevelTally()
    old_after_minutes: Positive = 60

    @model_validator(mode="before")
    @classmethod
    def centers_take_more(cls, given: Any) -> Any:
        """A plan that states its own `red` means it for every level that it does not name."""
        if isinstance(given, dict) and "red" not in given:
            return {"level_1": {"red": 6}, "level_2": {"red": 4}} | given
        return given

    @property
    def standard(self) -> Counts:
        return Counts(self.red, self.yellow, self.green)

    def at_level(self, trauma_level: int | None) -> Counts:
        own = {1: self.level_1, 2: self.level_2, 3: self.level_3}.get(trauma_level or 0)
        if own is None:
            return self.standard
        return Counts(**self.standard.as_dict() | own.model_dump(exclude_none=True))


class Shares(Section):
    """The percentages by which an estimate without colors is split."""

    red: Positive = 20
    yellow: Positive = 30
    green: Positive = 50

    @model_validator(mode="after")
    def add_up(self) -> Self:
        if self.red + self.yellow + self.green != 100:
            raise ValueError("red, yellow and green must add up to 100")
        return self


class Destinations(Section):
    policy: Literal["soonest-care", "rotation", "nearest"] = "soonest-care"
    air_to_distant: StrictBool = False
    reach_minutes: Positive = 45
    trauma_minutes: Count = 30
    trauma_air_minutes: Count = 60
    spare_centers_minutes: Count = 30
    child_under: Count = 15

    def trauma_reach(self, mode: Mode) -> int:
        return self.trauma_air_minutes if mode is Mode.AIR else self.trauma_minutes


class Score(Section):
    """The planning assumptions behind "soonest right care". All but the weights are minutes."""

    red_weight: Amount = 1
    yellow_weight: Amount = 0.3
    green_weight: Amount = 0.03
    level_1: Amount = 0
    level_2: Amount = 10
    level_3: Amount = 25
    other_level: Amount = 35
    unmet_need: Amount = 20
    crowding: Amount = 10
    over_tally: Amount = 60
    not_heard_from: Amount = 10
    over_water: Amount = 20
    doubtful: Amount = 40

    def weight(self, color: Triage) -> float:
        weight: float = getattr(self, f"{color}_weight")
        return weight

    def mismatch(self, trauma_level: int | None) -> float:
        by_level = {1: self.level_1, 2: self.level_2, 3: self.level_3}
        return by_level.get(trauma_level or 0, self.other_level)


class Travel(Section):
    road_factor: Annotated[float, Field(strict=True, ge=1, le=10)] = 1.3
    town_miles: Amount = 10
    town_mph: Speed = 35
    highway_mph: Speed = 55
    ground_start_minutes: Amount = 2
    ferry_wait_minutes: Annotated[int, Field(strict=True, ge=0, le=360)] = 30
    air_mph: Speed = 130
    air_start_minutes: Amount = 10


class NoControl(Section):
    """Where loads go until a hospital accepts control. With nothing set, by the sheet."""

    first_patients_to_primary: Count = 0
    reds_per_trauma_center: Count = 0
    closest_last: StrictBool = False
    scene_tells_receivers: StrictBool = False


class Loading(Section):
    """Advice on how to fill a vehicle. It warns, and never refuses."""

    least_patients: Count = 1
    most_red_on_bls: Count | None = None
    most_red_or_yellow_by_ground: Count | None = None
    red_with_yellow: StrictBool = False
    greens_by_bus: StrictBool = False
    child_with_parent: StrictBool = False
    decon_before_transport: StrictBool = False


class Receivers(Section):
    """What a hospital is told of an inbound load, beyond its unit, counts and ETA."""

    patient_details: Literal["on-screen", "in-message", "after-arrival"] = "on-screen"
    keep_tags: StrictBool = False
    told_of_level: StrictBool = False
    longest_diversion_minutes: Positive = 120


class Timers(Section):
    accept_seconds: Positive = 60
    poll_seconds: Positive = 180
    acknowledge_seconds: Positive = 60
    progress_minutes: Count = 0
    late_minutes: Positive = 10
    quiet_minutes: Positive = 60
    call_back: StrictBool = False
    call_back_minutes: Positive = 10


class Review(Section):
    within_days: Positive = 5
    from_level: Count = 0
    critique: StrictBool = False
    forms: tuple[Form, ...] = ("patients",)


class Plan(Section):
    title: Word = "Default plan"
    summary: str = ""
    benchmarks: tuple[Word, ...] = ()
    notify: tuple[Word, ...] = ()
    words: Words = Words()
    levels: tuple[Level, ...] = ()
    poll: Poll = Poll()
    tally: Tally = Tally()
    shares: Shares = Shares()
    destinations: Destinations = Destinations()
    score: Score = Score()
    travel: Travel = Travel()
    no_control: NoControl = NoControl()
    loading: Loading = Loading()
    receivers: Receivers = Receivers()
    timers: Timers = Timers()
    review: Review = Review()

    @model_validator(mode="after")
    def levels_rise(self) -> Self:
        if any(low.from_patients >= high.from_patients for low, high in pairwise(self.levels)):
            raise ValueError("levels: each from_patients must be higher than the one before")
        return self

    def level_for(self, patients: int) -> int | None:
        return sum(patients >= level.from_patients for level in self.levels) or None

    def response_at(self, level: int | None) -> tuple[str, ...]:
        return self.levels[level - 1].response if level else ()

    def notify_at(self, level: int | None) -> tuple[str, ...]:
        return self.notify + (self.levels[level - 1].notify if level else ())

    def poll_at(self, level: int | None) -> Poll:
        """Who is polled at this level. An incident too small for any is polled as the lowest."""
        if not self.levels:
            return self.poll
        sizes = self.levels[(level or 1) - 1].model_dump(
            include={"closest", "trauma_centers"}, exclude_none=True
        )
        return self.poll.model_copy(update=sizes)
