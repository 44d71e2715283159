from datetime import datetime, timedelta
from functools import lru_cache

from django.db import models
from django.utils.functional import cached_property

from apps.drills.scenario import Scenario, Step, Tally
from apps.incidents.models import Incident
from apps.regions.models import hospital_key


@lru_cache(maxsize=16)
def _read_scenario(text: str) -> Scenario:
    return Scenario.model_validate_json(text)


class Simulation(models.Model):
    """A scenario that is being played into a live drill, and how far it has come."""

    incident = models.OneToOneField(Incident, models.PROTECT, related_name="simulation")
    scenario_json = models.TextField()
    seed = models.PositiveIntegerField()
    speed = models.PositiveSmallIntegerField()
    # The hospitals where people take part. With None, people play wherever a screen is open.
    taking_part = models.JSONField(null=True)

    steps_played = models.PositiveIntegerField(default=0)
    last_step_at = models.DateTimeField()
    running = models.BooleanField(default=True, db_index=True)

    def __str__(self) -> str:
        return f"The simulation of incident {self.incident_id}"

    @cached_property
    def scenario(self) -> Scenario:
        return _read_scenario(self.scenario_json)

    @cached_property
    def first_tallies(self) -> dict[str, Tally]:
        """By hospital key. Each waits for its hospital to be polled."""
        tallies = [step.tally for step in self.scenario.timeline if step.tally]
        return {hospital_key(each.hospital): each for each in reversed(tallies)}

    @cached_property
    def script(self) -> list[Step]:
        """What happens by the clock."""
        waiting = set(map(id, self.first_tallies.values()))
        return [step for step in self.scenario.timeline if id(step.tally) not in waiting]

    def after(self, moment: datetime, *, minutes: float) -> datetime:
        """When that many of the scenario's minutes will have passed."""
        return moment + timedelta(minutes=minutes / self.speed)
