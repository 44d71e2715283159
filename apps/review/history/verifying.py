"""Checking that an incident's record is as it was written."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from apps.core.refusals import Refusal
from apps.core.text import counted
from apps.incidents.models import Event, Incident
from apps.incidents.models.incident import IncidentQuerySet


@dataclass(frozen=True)
class Checkpoint:
    """An event's number and hash. It vouches for that event and for all before it."""

    seq: int
    hash: str

    @classmethod
    def parse(cls, text: str) -> "Checkpoint":
        """Words around it are ignored, so that a whole stand-down can be pasted."""
        found = re.search(r"\b([1-9][0-9]{0,8}):([0-9a-f]{64})\b", text.lower())
        if found is None:
            raise Refusal(
                "A checkpoint is an event's number, a colon and 64 hexadecimal digits. "
                "Copy it from the stand-down or the report.",
                field="checkpoint",
            )
        return cls(int(found[1]), found[2])

    def __str__(self) -> str:
        return f"{self.seq}:{self.hash}"


@dataclass(frozen=True)
class Verdict:
    latest: Checkpoint  # Of the last event that was found in order.
    fault: str = ""

    def __str__(self) -> str:
        return self.fault or f"The record is whole: {counted(self.latest.seq, 'event')}."


def verify(
    incident: Incident,
    *,
    checkpoint: Checkpoint | None = None,
    events: Iterable[Event] | None = None,
) -> Verdict:
    """Follow the chain to its first fault. Any `events` given were read after the incident."""
    head, good = Checkpoint(incident.last_seq, incident.last_hash), Checkpoint(0, "")
    for event in incident.events.iterator(200) if events is None else events:
        if event.seq != good.seq + 1:
            return Verdict(good, f"Event {good.seq + 1} is missing.")
        if event.hash != event.hash_after(good.hash):
            return Verdict(good, f"Event {event.seq} is not as it was written.")
        good = Checkpoint(event.seq, event.hash)
        for source, vouched in (("the checkpoint", checkpoint), ("the incident", head)):
            if vouched and vouched.seq == good.seq and vouched != good:
                return Verdict(
                    good,
                    f"Event {good.seq} does not have the hash that {source} holds: "
                    "it, or one before it, was rewritten.",
                )
    expected = max(head.seq, checkpoint.seq if checkpoint else 1)
    if good.seq < expected:
        return Verdict(good, f"Event {good.seq + 1} is missing: the record had {expected}.")
    if good.seq > head.seq:  # A live incident may have moved on since it was read.
        written = Incident.objects.values_list("last_seq", flat=True).get(pk=incident.pk)
        if good.seq > written:
            return Verdict(good, f"Event {written + 1} was added from outside.")
    return Verdict(good)


def require_not_anothers(checkpoint: Checkpoint, incident: Incident) -> None:
    """A mix-up of two stand-downs must not read as tampering."""
    if _holding(checkpoint).exclude(pk=incident.pk).exists():
        raise Refusal("That checkpoint is another incident's.", field="checkpoint")


def _holding(checkpoint: Checkpoint) -> IncidentQuerySet:
    return Incident.objects.filter(events__seq=checkpoint.seq, events__hash=checkpoint.hash)


def incident_holding(checkpoint: Checkpoint) -> Incident:
    if incident := _holding(checkpoint).first():
        return incident
    raise Refusal(
        "No record holds that checkpoint. Unless it was miscopied, its record was rewritten, "
        "shortened or removed. Name the incident to learn which."
    )
