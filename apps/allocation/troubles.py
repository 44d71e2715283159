"""A concern, and its kinds."""

from dataclasses import dataclass
from enum import IntEnum, auto


class Trouble(IntEnum):
    """The gravest first."""

    UNPLACED = auto()
    BARRED = auto()
    NOT_GOING = auto()
    DOUBTFUL = auto()
    NO_DECON = auto()
    DECON_UNLISTED = auto()
    CENTER_FREE = auto()
    NO_CENTER = auto()
    RED_ON_A_BUS = auto()
    OVER_TALLY = auto()
    NO_CARE = auto()
    CARE_UNLISTED = auto()
    LONG_DRIVE = auto()
    PASSES_A_CENTER = auto()
    LONGER = auto()
    MAY_STAY = auto()
    TO_MOVE = auto()
    SWAMPED = auto()
    CANNOT_TREAT = auto()
    UNCOVERED = auto()
    UNCOUNTED = auto()


@dataclass(frozen=True)
class Concern:
    trouble: Trouble
    text: str  # It holds no patient detail.
    rings: bool = True
    hospital: str | None = None
    load: int | None = None
    about: str = ""  # What tells it from others of its kind, such as a color.
    detail: str = ""  # What a patient needs.
    reds: int = 0  # How many it bears on.
    of_a_red_child: bool = False
    in_common: str = ""  # For a board, in place of a line for each load that it is true of.
    why: str = ""  # As a reason to send its load elsewhere.
    remedy: str = ""  # Where its load could go.
    origin: str | None = None  # The hospital to call, where that is the one that a transfer leaves.
    named: tuple[tuple[int, str], ...] = ()  # The loads and their units, where it is of several.

    @property
    def is_of_the_stranded(self) -> bool:
        """Of patients who are in the wrong hospital."""
        kinds = {Trouble.CANNOT_TREAT, Trouble.TO_MOVE, Trouble.NO_DECON}
        is_swamped = self.trouble is Trouble.SWAMPED and self.rings
        return not self.load and (self.trouble in kinds or is_swamped)

    @property
    def degree(self) -> int:
        """It rings again each time that its reds double, and when it first has a remedy."""
        return self.reds.bit_length() + bool(self.remedy)

    @property
    def key(self) -> str:
        """The same for as long as it is the same concern, however its figures change."""
        return f"{self.trouble.name} {self.about} {self.load} {self.hospital}"
