"""How soon hospitals answered: in one incident, and over a year of them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby
from statistics import median

from apps.accounts.actors import Role
from apps.incidents import events
from apps.incidents.models import Event
from apps.incidents.models.incident import IncidentQuerySet
from apps.notifications import addresses
from apps.notifications.models import Kind
from apps.regions.models import Hospital
from apps.review.history.record import Entry, read

ANSWERS = (events.TallyReported, events.TallyDeclined, events.OutageBegan)


@dataclass
class Answer:
    """A hospital's first poll in an incident, and its first answer."""

    hospital: str
    poll: Entry | None = None
    answered_at: datetime | None = None
    how: str = ""
    tally_at: datetime | None = None  # Its first numbers, which may follow another answer.
    open_poll: Entry | None = None  # The first since its last answer.

    @property
    def asked_at(self) -> datetime | None:
        return self.poll.at if self.poll else None

    @property
    def took(self) -> timedelta | None:
        return self.answered_at - self.asked_at if self.answered_at and self.asked_at else None

    def missed(self, allowed: timedelta, *, until: datetime) -> bool:
        """Whether the time allowed ran out with no answer."""
        return bool(self.asked_at and (self.answered_at or until) - self.asked_at > allowed)


def answers_in(entries: Iterable[Entry]) -> dict[str, Answer]:
    answers: dict[str, Answer] = {}

    def answered(hospital: str, at: datetime, how: str) -> Answer:
        answer = answers.setdefault(hospital, Answer(hospital))
        answer.open_poll = None
        if answer.answered_at is None:
            answer.answered_at, answer.how = at, how
        return answer

    for entry in entries:
        match entry.happening:
            case events.Polled(rows=rows, asked=asked):
                for row in rows:
                    answer = answers.setdefault(row.id, Answer(row.id))
                    if asked and not (answer.poll or answer.answered_at):
                        answer.poll = entry
                    if asked and not answer.open_poll:
                        answer.open_poll = entry
            case events.TallyReported(hospital=hospital, by_phone=by_phone):
                answer = answered(hospital, entry.at, "tally by phone" if by_phone else "tally")
                answer.tally_at = answer.tally_at or entry.at
            case events.TallyWithdrawn(hospital=hospital) if hospital in answers:
                answer = answers[hospital]
                if answer.answered_at == answer.tally_at:
                    answer.answered_at, answer.how = None, ""
                answer.tally_at = None
            case events.TallyDeclined(hospital=hospital):
                answered(hospital, entry.at, "no numbers")
            case events.OutageBegan(hospital=hospital, lost=None):
                answered(hospital, entry.at, "closed")
    return answers


def middle(spans: Iterable[timedelta]) -> timedelta | None:
    seconds = [span.total_seconds() for span in spans]
    return timedelta(seconds=median(seconds)) if seconds else None


@dataclass
class AnswerTimes:
    """One hospital, over many incidents."""

    name: str = ""
    polls: int = 0
    in_time: int = 0
    answers: list[timedelta] = field(default_factory=list)
    acknowledgments: list[timedelta] = field(default_factory=list)  # Of inbound loads.

    @property
    def unanswered(self) -> int:
        return self.polls - len(self.answers)

    @property
    def median(self) -> timedelta | None:
        return middle(self.answers)

    @property
    def slowest(self) -> timedelta | None:
        return max(self.answers, default=None)

    @property
    def median_acknowledgment(self) -> timedelta | None:
        return middle(self.acknowledgments)


def answer_times(incidents: IncidentQuerySet) -> list[AnswerTimes]:
    """By hospital name, over those of the incidents that have ended."""
    ended = incidents.filter(ended_at__isnull=False).in_bulk()
    wanted = (*ANSWERS, events.TallyWithdrawn, events.Polled, events.Acknowledged)
    kinds = [each.kind for each in wanted]
    stored = Event.objects.filter(incident__in=list(ended), kind__in=kinds)
    times: dict[str, AnswerTimes] = defaultdict(AnswerTimes)
    for incident_id, group in groupby(
        stored.order_by("incident", "seq").iterator(), key=lambda event: event.incident_id
    ):
        incident, entries = ended[incident_id], read(group)
        allowed = timedelta(seconds=incident.plan.timers.poll_seconds)
        for answer in answers_in(entries).values():
            missed = answer.missed(allowed, until=incident.ended_at or incident.started_at)
            # A poll that was called off before its time was up counts for nothing.
            if missed or answer.took is not None:
                times[answer.hospital].polls += 1
                times[answer.hospital].in_time += not missed
            if answer.took is not None:
                times[answer.hospital].answers.append(answer.took)
        for entry in entries:
            if isinstance(seen := entry.happening, events.Acknowledged):
                role, hospital = addresses.split(seen.inbox)
                if role is Role.RECEIVER and seen.about == Kind.INBOUND:
                    times[hospital].acknowledgments.append(entry.at - seen.sent_at)
    for listed in Hospital.objects.filter(pk__in=list(times)):
        times[listed.pk].name = listed.name
    return sorted(times.values(), key=lambda each: each.name)
