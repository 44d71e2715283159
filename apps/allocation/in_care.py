"""Concerns about the patients who are at a hospital already."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from apps.allocation.advice import Situation
from apps.allocation.rules import ONLY_CHILDREN, lacks, unfit_for_reds
from apps.allocation.sheet import Row
from apps.allocation.troubles import Concern, Trouble
from apps.core.care import Capability
from apps.core.counts import Counts


@dataclass
class InCare:
    reds: int = 0  # Those who still wait for treatment.
    unforeseen: int = 0  # Of those, the ones that nobody sent there as red.
    in_shock: int = 0  # Of those reds.
    children: int = 0  # Likewise.
    came_dirty: Counts = field(default_factory=Counts)  # By vehicle, to where there is no decon.
    misplaced: Counts = field(default_factory=Counts)  # Reds and yellows whom it would not be sent.
    to_move: Counts = field(default_factory=Counts)


def of_those_there(row: Row, situation: Situation, here: InCare) -> Iterator[Concern]:
    words, concern = situation.plan.words, partial(Concern, hospital=row.id)
    if here.reds and (situation.trauma or row.closed) and (unfit := unfit_for_reds(row)):
        text = f"{row.spoken} {unfit}, and holds {here.reds} {words.red}."
        yield concern(Trouble.CANNOT_TREAT, text, here.unforeseen > 0, reds=here.unforeseen)
        for who, reds in (("With a weak pulse", here.in_shock), ("Children", here.children)):
            if reds:
                detail = f"{who}: {reds}."
                yield concern(Trouble.CANNOT_TREAT, text, about=who, detail=detail, reds=reds)
    if here.misplaced.total:
        fact, who = (ONLY_CHILDREN, "adults: ") if row.children_only else (row.doubt, "")
        text = f"{row.spoken} {fact}, and holds {who}{words.say(here.misplaced)}."
        yield concern(Trouble.CANNOT_TREAT, text, about="misplaced", reds=here.misplaced.red)
    dirty = row.walk_ins + here.came_dirty
    if situation.contaminated and dirty.total and not row.offers(Capability.DECON):
        fact = lacks(row, Capability.DECON)
        who = "patients" if here.came_dirty.total else "walk-ins"
        text = f"{row.spoken} {fact}, and has {who} from a contaminated scene."
        trouble = Trouble.DECON_UNLISTED if row.is_decon_unknown else Trouble.NO_DECON
        yield concern(trouble, text, reds=dirty.red)
    if here.to_move.total:
        text = f"{row.spoken} asks to move on {words.say(here.to_move)}."
        yield concern(Trouble.TO_MOVE, text, reds=here.to_move.red)
