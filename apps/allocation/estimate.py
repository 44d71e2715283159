"""How many patients there are, as the scene last said."""

from dataclasses import asdict, dataclass
from math import ceil

from apps.core.counts import COLORS, Counts, Triage
from apps.core.refusals import Refusal
from apps.plans.schema import Shares


@dataclass(frozen=True, slots=True)
class Estimate:
    """Everyone so far, transported or not. A color that was not given is None."""

    total: int = 0
    red: int | None = None
    yellow: int | None = None
    green: int | None = None
    black: int | None = None

    @classmethod
    def of(cls, *, total: int | None = None, **colors: int | None) -> "Estimate":
        living = sum(colors.get(color) or 0 for color in COLORS)
        if total is None:
            total = living + (colors.get("black") or 0)
        if total < living:
            raise Refusal(
                f"The total is {total}, but the colors add up to {living}.", field="total"
            )
        return cls(total=total, **colors)

    def amended(self, **edits: int | None) -> "Estimate":
        """With only these figures changed. The total follows the colors, unless it is given."""
        figures = asdict(self) | edits
        if "total" not in edits and edits.keys() & set(COLORS):
            was, now = (sum(each[c] or 0 for c in Triage) for each in (asdict(self), figures))
            is_whole = was >= self.total and all(figures[color] is not None for color in COLORS)
            figures["total"] = now if is_whole else max(self.total, now)
        return self.of(**figures)

    def by_color(self, shares: Shares) -> Counts:
        """The living, with those not yet triaged split by the plan's shares."""
        given = Counts(self.red or 0, self.yellow or 0, self.green or 0)
        left = max(0, self.total - given.total - (self.black or 0))
        # They belong to the colors that were not given, or to any color if all were.
        open_colors = [color for color in COLORS if getattr(self, color) is None] or list(COLORS)
        share_left, split = sum(getattr(shares, color) for color in open_colors), {}
        for color in open_colors:
            split[color.value] = ceil(left * getattr(shares, color) / share_left)
            left -= split[color]
            share_left -= getattr(shares, color)
        return given + Counts(**split)

    def waiting(self, shares: Shares, *, gone: Counts, dead: int) -> Counts:
        """The living who are still at the scene, once `gone` have left and `dead` are logged."""
        expected = self.by_color(shares)
        left = (expected - gone).at_least_zero()
        unforeseen_dead = max(0, dead - (self.black or 0))
        excess = left.total - max(0, expected.total - gone.total - unforeseen_dead)
        # The total is the scene's word and the split only ours, so guessed colors give way.
        for color in reversed(COLORS):
            if getattr(self, color) is None:
                fewer = min(excess, left[color])
                left, excess = left - Counts(**{color.value: fewer}), excess - fewer
        return left
