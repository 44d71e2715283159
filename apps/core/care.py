"""What a patient may need, what a hospital may offer, and how the one reaches the other."""

from enum import StrEnum


class Need(StrEnum):
    TRAUMA = "trauma"
    BURN = "burn"
    PEDIATRIC = "pediatric"
    OBSTETRIC = "obstetric"
    NEURO = "neuro"


class Capability(StrEnum):
    """Something that a hospital can lose for a while. Each need is met by its namesake."""

    TRAUMA = "trauma"
    BURN = "burn"
    PEDIATRIC = "pediatric"
    OBSTETRIC = "obstetric"
    NEURO = "neuro"
    CT = "ct"
    HELIPAD = "helipad"
    DECON = "decon"

    @property
    def spoken(self) -> str:
        if self.name in Need.__members__:
            return f"{self} care"
        return "CT" if self is Capability.CT else self.value


class Mode(StrEnum):
    ALS = "als"
    BLS = "bls"
    AIR = "air"
    BUS = "bus"


# What some states call their centers: Maryland's Primary Adult Resource Center, Colorado's Regional
# Pediatric Trauma Center, Florida's pediatric ones, and the regional and area ones of Montana,
# Wyoming and South Dakota.
CENTER_CODES = {"PARC": 1, "RPTC": 1, "PEDIATRIC": 2, "RTC": 2, "RTH": 2, "ATH": 3}
TRAUMA_CENTER_LEVELS = (1, 2, 3)
LEVEL_NAMES = {1: "Level I", 2: "Level II", 3: "Level III", 4: "Level IV", 5: "Level V"}
