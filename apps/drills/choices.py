"""`advise`'s first choice, for a model that asks thousands of times."""

from dataclasses import replace

from apps.allocation import Request, Row, Situation, policies, rules, score
from apps.allocation.advice import tiers
from apps.allocation.rules import Candidate
from apps.drills.worksheet import Worksheet
from apps.regions.models import hospital_key


class Choices:
    """For loads that are alike. Few rows change between two of them, and only those are weighed."""

    def __init__(self, situation: Situation, load: Request) -> None:
        self.situation, self.load = situation, load
        self._changes_seen, self._reach = 0, 0
        self._candidates: dict[str, Candidate | None] = {}
        self._ranks: dict[str, tuple[float, ...]] = {}

    def best(self, sheet: Worksheet) -> Row | None:
        load, plan = self.load, self.situation.plan
        for key in dict.fromkeys(sheet.changes[self._changes_seen :]):
            self._candidates[key] = self._weigh(sheet.rows[key])
            self._ranks.pop(sheet.rows[key].id, None)
        self._changes_seen = len(sheet.changes)
        possible = list(filter(None, self._candidates.values()))
        reach = rules.horizon(plan.destinations.reach_minutes, [each.minutes for each in possible])
        if reach != self._reach:
            self._reach, self._ranks = reach, {}
        situation = replace(self.situation, reds_waiting=sheet.reds_waiting)
        allowed = tiers(possible, load, situation, reach=reach)[0]
        if load.requested:
            allowed = [c for c in allowed if hospital_key(c.row.id) == load.requested] or allowed
        order, _ = policies.by_policy(load, plan, trauma=situation.trauma, reach=reach)
        self._ranks |= {c.row.id: order(c) for c in allowed if c.row.id not in self._ranks}
        return min(allowed, key=lambda each: self._ranks[each.row.id]).row if allowed else None

    def _weigh(self, row: Row) -> Candidate | None:
        load, plan, trauma = self.load, self.situation.plan, self.situation.trauma
        minutes = row.minutes.by(load.mode)
        if minutes is None or rules.barred(row, load):
            return None
        if plan.destinations.policy != "soonest-care" and not plan.destinations.air_to_distant:
            return Candidate(row, minutes, 0)  # No order asks the cost, which is slow.
        cost = score.cost(row, load, minutes=minutes, trauma=trauma, score=plan.score)
        return Candidate(row, minutes, cost)
