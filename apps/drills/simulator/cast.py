"""Which parts people play, and who is simulated for the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random

from django.db.models import Q

from apps.accounts.actors import Actor, Role
from apps.drills.models import Simulation
from apps.incidents.models import Load
from apps.notifications import addresses
from apps.notifications.presence import Screen, screens
from apps.plans import Plan
from apps.regions.models import Hospital


@dataclass(frozen=True)
class Move:
    """One action that a simulated player means to take, and when."""

    at: datetime
    make: Callable[[], object]


def med_com(region_id: str, plan: Plan) -> Actor:
    return Actor(f"Simulated {plan.words.scene}", Role.SCENE, region_id)


class Cast:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation, self.incident = simulation, simulation.incident
        self.timers = self.incident.plan.timers
        on_sheet = self.incident.entries.values("hospital")
        involved = Hospital.objects.filter(Q(pk__in=on_sheet) | Q(pk__in=self.incident.chain))
        self._names = dict(involved.values_list("pk", "name"))
        self._scene = addresses.scene(self.incident.region_id)
        self.people = self._inboxes_of_people()

    def player(self, inbox: str) -> Actor | None:
        """Who is simulated for this inbox. None if a person reads it."""
        if inbox in self.people:
            return None
        role, owner = addresses.split(inbox)
        if role is Role.SCENE:
            return med_com(owner, self.incident.plan)
        return self.stand_in(self._names.get(owner, owner), role, owner)

    def stand_in(self, name: str, role: Role, hospital_id: str) -> Actor:
        return Actor(f"Stand-in for {name:.100}", role, self.incident.region_id, hospital_id)

    @property
    def scene(self) -> Actor | None:
        return self.player(self._scene)

    def reaction(self, to: datetime, *, within: float, who: str) -> datetime:
        """Each player always takes its own share of the seconds allowed."""
        share = Random(f"{self.simulation.seed} {who}").uniform(0.2, 0.8)
        return to + timedelta(seconds=within * share)

    def arrival_of(self, load: Load) -> datetime:
        left_at = max(filter(None, [load.assigned_at, load.departed_at, load.diverted_at]))
        return self.simulation.after(left_at, minutes=load.eta_minutes or 0)

    def _inboxes_of_people(self) -> set[str]:
        taking_part = self.simulation.taking_part
        inboxes = {
            inbox(each)
            for each in (self._names if taking_part is None else taking_part)
            for inbox in (addresses.receiver, addresses.control)
        }
        if taking_part is not None:
            return inboxes
        found = screens({self._scene, *inboxes})
        return {inbox for inbox, screen in found.items() if screen is not Screen.NONE}
