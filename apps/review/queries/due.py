"""Which incidents must be reviewed, and by when."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from apps.core import clock
from apps.incidents.models import Incident
from apps.incidents.models.incident import IncidentQuerySet


@dataclass(frozen=True)
class Standing:
    due_at: datetime | None  # None while it is live, and where the plan asks for no review.
    sent_at: datetime | None

    @property
    def is_owed(self) -> bool:
        return self.due_at is not None and self.sent_at is None

    @property
    def is_overdue(self) -> bool:
        return self.sent_at is None and self.due_at is not None and self.due_at < clock.now()


def standing_of(incident: Incident) -> Standing:
    """A review is done once its findings are sent. A drill never requires one."""
    rule, due_at = incident.plan.review, None
    if incident.ended_at and not incident.drill and (incident.level or 0) >= rule.from_level:
        due_at = incident.ended_at + timedelta(days=rule.within_days)
    return Standing(due_at, min((each.sent_at for each in incident.findings.all()), default=None))


def owing_review(incidents: IncidentQuerySet) -> list[Incident]:
    """Those that ended first come first."""
    unreviewed = incidents.filter(drill=False, ended_at__isnull=False, findings=None)
    in_order = unreviewed.order_by("ended_at").prefetch_related("findings")
    return [each for each in in_order if standing_of(each).is_owed]
