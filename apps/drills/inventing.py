"""A made-up incident on real hospitals. The same seed always gives the same scenario."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from apps.core.care import Mode, Need
from apps.core.counts import COLORS, Counts, Triage
from apps.core.geography import Position
from apps.core.limits import NAME_LENGTH, TALLY
from apps.core.refusals import Refusal
from apps.drills.scenario import (
    Colors,
    Estimate,
    Person,
    Scenario,
    Scene,
    Site,
    Step,
    Tally,
    Vehicle,
)
from apps.plans import Plan
from apps.regions.models import Hospital, Region
from apps.regions.places import Place

MOST_PATIENTS = 1_000
FIRST_LOAD_MINUTE = 10.0
# As many as the largest drill polls: one that is left out would be silent.
NEIGHBORS, NEIGHBOR_MILES = 150, 100

# What a hospital with no inventory can take, by trauma level, before chance has its say.
TYPICAL = {1: Counts(6, 10, 20), 2: Counts(4, 8, 15), 3: Counts(3, 6, 12)}
TYPICAL_OTHERWISE = Counts(1, 4, 10)
BUS_SEATS = 8
# Of a crowd that comes on its own: the nearest doors' shares, and who is likelier to be in it.
DOOR_SHARES = (8, 4, 2, 1)
WALKS = {Triage.RED: 1, Triage.YELLOW: 1.5, Triage.GREEN: 2}
WAVE_MINUTES = 4
UNITS = {Mode.ALS: "Medic", Mode.BLS: "Aid", Mode.AIR: "Air", Mode.BUS: "Bus"}


def hospitals_around(region: Region, scene: Position) -> list[Hospital]:
    """The region's own, and the neighbors that its poll may reach."""
    near = Hospital.objects.around(scene, miles=NEIGHBOR_MILES).filter(receives=True)
    nearest = sorted(near, key=lambda each: (scene.miles_to(each.position), each.pk))
    if not nearest:
        raise Refusal("No hospital on the list is near that place.", field="place")
    return list({*nearest[:NEIGHBORS], *region.hospitals.filter(receives=True)})


def invent(
    hospitals: Sequence[Hospital],
    *,
    plan: Plan,
    place: Place,
    patients: int,
    kind: str,
    seed: int,
    name: str = "",
    walk_ins: int | None = None,
) -> Scenario:
    """`walk_ins` of the patients come without an ambulance. With None, a few greens do."""
    if walk_ins is not None and walk_ins > patients:
        raise Refusal(f"Walk-ins are among the {patients} patients.", field="walk_ins")
    dice = Random(seed)
    hospitals = sorted(
        hospitals, key=lambda each: (place.position.miles_to(each.position), each.pk)
    )
    shares = [getattr(plan.shares, color) for color in COLORS]
    colors = Counts.of(dice.choices(COLORS, shares, k=patients))
    crowd = [] if walk_ins is None else _who_walks(dice, colors, walk_ins)
    strays = colors.green // 5 if walk_ins is None else 0
    people = _people(dice, colors - Counts.of(crowd) - Counts(green=strays), kind)
    steps = [
        *(Step(minute=_between(dice, 0.5, 3), tally=_tally(dice, each)) for each in hospitals),
        Step(minute=5, estimate=Estimate(total=patients, **colors.as_dict())),
        *_departures(dice, list(_vehicles(people, any(each.helipad for each in hospitals)))),
    ]
    doors = [each for each in hospitals if not each.children_only] or hospitals
    steps += _waves(dice, crowd, doors[: len(DOOR_SHARES)])
    if strays:
        arrival = Colors(hospital=doors[0].pk, green=strays)
        steps.append(Step(minute=_between(dice, 12, 20), walk_ins=arrival))
    scene = {
        "name": (name or f"{kind.capitalize()} at {place.name}")[:NAME_LENGTH],
        "kind": kind,
        "contaminated": kind == "exposure",
        "latitude": place.position.latitude,
        "longitude": place.position.longitude,
        # The first count at a scene is short, and has no colors.
        "estimate": Estimate(total=round(patients * dice.uniform(0.7, 1))),
    }
    return Scenario(
        plan=plan,
        incident=Scene.model_validate(scene),
        hospitals=tuple(map(Site.of, hospitals)),
        timeline=tuple(sorted(steps, key=lambda step: step.minute)),
    )


def _between(dice: Random, earliest: float, latest: float) -> float:
    return round(dice.uniform(earliest, latest), 1)


def _tally(dice: Random, hospital: Hospital) -> Tally:
    usual = hospital.inventory or TYPICAL.get(hospital.trauma_level or 0, TYPICAL_OTHERWISE)
    today = Counts(*(min(TALLY, round(each * dice.uniform(0.5, 1.3))) for _, each in usual.items()))
    return Tally(
        hospital=hospital.pk, red=today.red, yellow=today.yellow, green=today.green, in_all=True
    )


def _who_walks(dice: Random, colors: Counts, how_many: int) -> list[Triage]:
    everyone = [color for color, number in colors.items() for _ in range(number)]
    return sorted(everyone, key=lambda color: -dice.random() * WALKS[color])[:how_many]


def _waves(dice: Random, crowd: list[Triage], doors: Sequence[Hospital]) -> Iterator[Step]:
    """The first come before any ambulance has left, and most within half an hour."""
    waves: dict[tuple[int, str], list[Triage]] = defaultdict(list)
    for color in crowd:
        (door,) = dice.choices(doors, DOOR_SHARES[: len(doors)])
        waves[int(dice.triangular(8, 60, 12) / WAVE_MINUTES), door.pk].append(color)
    for (wave, hospital), colors in sorted(waves.items()):
        minute = _between(dice, wave * WAVE_MINUTES, (wave + 1) * WAVE_MINUTES)
        yield Step(minute=minute, walk_ins=Colors(hospital=hospital, **Counts.of(colors).as_dict()))


def _people(dice: Random, colors: Counts, kind: str) -> list[Person]:
    """Most urgent first."""
    people: list[Person] = []
    for color, number in colors.items():
        for _ in range(number):
            is_injured = kind == "trauma" and color is not Triage.GREEN
            person = Person(
                triage=color,
                tag=f"D{len(people) + 1:03}",
                age=dice.randint(3, 14) if dice.random() < 0.1 else dice.randint(18, 85),
                needs=(Need.BURN,) if is_injured and dice.random() < 0.08 else (),
                backboard=is_injured and dice.random() < 0.4,
                deconned=kind == "exposure" and dice.random() < 0.7,
            )
            people.append(person)
    return people


def _vehicles(people: list[Person], can_fly: bool) -> Iterator[Vehicle]:
    """A red rides with a yellow or flies alone, other yellows go in pairs, and greens by bus."""
    reds, yellows, greens = ([each for each in people if each.triage == color] for color in COLORS)
    numbers = {mode: count(1) for mode in Mode}

    def vehicle(mode: Mode, aboard: list[Person]) -> Vehicle:
        unit = f"{UNITS[mode]} {next(numbers[mode])}"
        return Vehicle(unit=unit, mode=mode, patients=tuple(aboard))

    for turn, red in enumerate(reds, start=1):
        if can_fly and turn % 4 == 0:
            yield vehicle(Mode.AIR, [red])
        else:
            yield vehicle(Mode.ALS, [red, yellows.pop(0)] if yellows else [red])
    for first in range(0, len(yellows), 2):
        yield vehicle(Mode.BLS, yellows[first : first + 2])
    for first in range(0, len(greens), BUS_SEATS):
        yield vehicle(Mode.BUS, greens[first : first + BUS_SEATS])


def _departures(dice: Random, vehicles: list[Vehicle]) -> Iterator[Step]:
    """About two minutes apart, or closer where that would take over an hour."""
    minute, gap = FIRST_LOAD_MINUTE, min(2, 60 / max(1, len(vehicles)))
    for vehicle in vehicles:
        yield Step(minute=round(minute, 1), load=vehicle)
        minute += gap * dice.uniform(0.5, 1.5)
