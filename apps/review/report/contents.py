"""All that the report says, gathered for its template."""

from apps.core import clock
from apps.drills.exporting import scenario_of
from apps.incidents.models import Incident
from apps.review.charts import destinations, lanes, tallies, transported
from apps.review.history.record import Record
from apps.review.history.timeline import TURNING_POINTS
from apps.review.history.verifying import verify
from apps.review.queries.due import standing_of
from apps.review.report.deviations import deviations
from apps.review.report.figures import Figures
from apps.review.report.missed_reds import by_way, missed_reds
from apps.review.report.summary import summary
from apps.review.report.what_if import alternatives


class Report:
    def __init__(self, incident: Incident) -> None:
        record = Record(incident)
        self.made_at = clock.now()
        self.verdict = verify(incident, events=record.events)
        self.standing = standing_of(incident)
        self.figures = figures = Figures(record)
        self.summary = summary(figures)
        self.missed_reds = missed_reds(figures)
        self.ways_missed = by_way(figures, self.missed_reds)
        self.deviations = deviations(figures)
        self.turning_points = figures.timeline.lines(only=TURNING_POINTS)
        # A damaged record may not make a scenario at all.
        is_playable = figures.transports and not self.verdict.fault
        self.what_if = alternatives(scenario_of(incident, record.events)) if is_playable else []

        rows = [each.row for each in figures.receivers]
        self.transported_chart = transported.draw(figures) if figures.transported.total else ""
        self.tally_charts = tallies.draw(rows, incident.plan.words)
        self.map = destinations.draw(figures)
        self.lane_charts = lanes.draw(figures)

    @property
    def has_reasons(self) -> bool:
        deviated = any(each.reason for found in self.deviations.values() for each in found)
        return deviated or any(each.reason for each in self.missed_reds)

    @property
    def reds_missed(self) -> int:
        return sum(len(each.numbers) for each in self.missed_reds)
