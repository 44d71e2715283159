"""The scenario file: an incident, its hospitals, and what happens minute by minute."""

import json
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from apps.allocation import estimate
from apps.core import limits
from apps.core.care import Capability, Mode
from apps.core.counts import Counts
from apps.core.geography import Position
from apps.core.mistakes import explain
from apps.core.refusals import Refusal
from apps.core.text import decode_document, listing
from apps.plans import Plan, built_in, built_in_names
from apps.regions.models import Hospital, hospital_key

Count = Annotated[int, Field(ge=0, le=limits.TALLY)]
Size = Annotated[int, Field(ge=0, le=limits.ESTIMATE)]
Travel = Annotated[float, Field(ge=0, le=limits.TRAVEL_MINUTES)]
Name = Annotated[str, Field(min_length=1, max_length=limits.NAME_LENGTH)]
Id = Annotated[str, Field(min_length=1, max_length=64)]


class Part(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, str_strip_whitespace=True
    )


class Estimate(Part):
    total: Size | None = None
    red: Size | None = None
    yellow: Size | None = None
    green: Size | None = None
    black: Size | None = None

    def checked(self) -> estimate.Estimate:
        return estimate.Estimate.of(**self.model_dump())


class Positioned(Part):
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]

    @property
    def position(self) -> Position:
        return Position(self.latitude, self.longitude)


class Scene(Positioned):
    name: Name = "Scenario"
    kind: Literal["trauma", "medical", "exposure"] = "trauma"
    description: str = ""
    contaminated: bool = False
    estimate: Estimate = Estimate()


class Minutes(Part):
    ground: Travel | None = None  # An explicit null means that no road is open.
    air: Travel | None = None

    @property
    def given(self) -> dict[str, int | None]:
        """The whole minutes that replace the estimate."""
        stated = self.model_dump(exclude_unset=True)
        minutes = {way: round(time) for way, time in stated.items() if time is not None}
        return minutes | ({"ground": None} if stated.get("ground", 0) is None else {})


class Site(Positioned):
    id: Id
    name: Annotated[str, Field(min_length=1, max_length=200)]
    state: str = ""
    county: str = ""
    phone: str = ""
    trauma_level: Annotated[int, Field(ge=1, le=5)] | None = None
    pediatric: bool = False
    children_only: bool = False
    burn: bool = False
    obstetric: bool = False
    neuro: bool = False
    helipad: bool = False
    decon: bool = False
    receives: bool = True
    inventory_red: Count | None = None
    inventory_yellow: Count | None = None
    inventory_green: Count | None = None
    minutes: Minutes = Minutes()

    @classmethod
    def of(cls, hospital: Hospital) -> Self:
        facts = cls.model_fields.keys() - {"minutes", "phone"}
        return cls(**{name: getattr(hospital, name) for name in facts})

    def as_hospital(self) -> Hospital:
        return Hospital(**self.model_dump(exclude={"minutes"}))


class Colors(Part):
    hospital: Id
    red: Count = 0
    yellow: Count = 0
    green: Count = 0

    @property
    def counts(self) -> Counts:
        return Counts(self.red, self.yellow, self.green)


class Tally(Colors):
    # Its whole capacity, which holds whichever patients a policy has sent it so far.
    in_all: bool = False


class Reopening(Part):
    hospital: Id
    lost: Capability | None = None


class Closure(Reopening):
    reason: str = "Closed"


class Person(Part):
    triage: Name
    needs: tuple[Name, ...] = ()
    age: Annotated[int, Field(ge=0, le=limits.AGE)] | None = None
    tag: Annotated[str, Field(max_length=limits.TAG_LENGTH)] = ""
    backboard: bool = False
    deconned: bool = False


class Vehicle(Part):
    unit: Name
    mode: Mode = Mode.ALS
    patients: Annotated[
        tuple[Person, ...], Field(min_length=1, max_length=limits.PATIENTS_PER_LOAD)
    ]
    requested: Id | None = None
    went_to: Id | None = None  # In the incident that it was exported from. No policy sees it.


class Step(Part):
    minute: Annotated[float, Field(ge=0, le=100_000)]
    tally: Tally | None = None
    load: Vehicle | None = None
    walk_ins: Colors | None = None
    closed: Closure | None = None
    reopened: Reopening | None = None
    estimate: Estimate | None = None

    @model_validator(mode="after")
    def does_one_thing(self) -> Self:
        kinds = [name for name in type(self).model_fields if name != "minute"]
        if sum(getattr(self, kind) is not None for kind in kinds) != 1:
            raise ValueError(f"a step has exactly one of {listing(kinds, 'or')}")
        return self

    @property
    def hospital(self) -> str | None:
        about = self.tally or self.walk_ins or self.closed or self.reopened
        return about.hospital if about else None


class Scenario(Part):
    plan: Plan
    incident: Scene
    hospitals: Annotated[tuple[Site, ...], Field(min_length=1)]
    timeline: tuple[Step, ...]

    @field_validator("plan", mode="before")
    @classmethod
    def may_be_named(cls, plan: object) -> object:
        if not isinstance(plan, str):
            return plan
        if plan.strip() not in built_in_names():
            names = listing(built_in_names(), "or")
            raise ValueError(f"{plan!r:.60} is not a built-in plan. Use {names}")
        return built_in(plan.strip())

    @model_validator(mode="after")
    def hangs_together(self) -> Self:
        known = {hospital_key(site.id) for site in self.hospitals}
        if len(known) < len(self.hospitals):
            raise ValueError("hospitals: two have the same id")
        for number, step in enumerate(self.timeline, start=1):
            if step.hospital and hospital_key(step.hospital) not in known:
                raise ValueError(f"timeline[{number}]: no hospital has the id {step.hospital!r}")
            if number > 1 and step.minute < self.timeline[number - 2].minute:
                raise ValueError(f"timeline[{number}]: its minute is before the last step's")
        return self

    @property
    def loads(self) -> list[Vehicle]:
        return [step.load for step in self.timeline if step.load]

    @property
    def patients(self) -> int:
        walk_ins = sum(step.walk_ins.counts.total for step in self.timeline if step.walk_ins)
        return walk_ins + sum(len(load.patients) for load in self.loads)

    def as_json(self) -> str:
        return self.model_dump_json(indent=2, exclude_unset=True)


def read_scenario(path: Path) -> Scenario:
    return parse_scenario(path.read_bytes(), name=path.name)


def parse_scenario(content: bytes, *, name: str) -> Scenario:
    text = decode_document(content, name=name)
    try:
        return Scenario.model_validate(json.loads(text))
    except ValidationError as error:
        raise Refusal(f"{name} has a mistake. {explain(error, Scenario)}") from None
    except (ValueError, RecursionError) as error:  # An endless number is no JSONDecodeError.
        raise Refusal(f"{name} is not valid JSON: {error}.") from None
