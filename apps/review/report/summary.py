"""The incident in one paragraph."""

from collections.abc import Iterator

from apps.core.counts import Counts
from apps.core.lengths import length
from apps.core.text import counted, listing
from apps.review.report.figures import Figures


def summary(figures: Figures) -> str:
    return " ".join([*_beginning(figures), *_patients(figures), _ending(figures)])


def _beginning(figures: Figures) -> Iterator[str]:
    incident = figures.incident
    estimates = [each.total for each in figures.estimates if each.total]
    size = f", for about {counted(estimates[0], 'patient')}" if estimates else ""
    if estimates and estimates[-1] != estimates[0]:
        size += f", later put at {estimates[-1]}"
    yield f"The plan was activated at {incident.clock_time(figures.began_at)}{size}."
    if not figures.control:
        yield "No hospital took control." if figures.ended_at else "No hospital has control."
        return
    (first, since), *others = figures.control
    wait = since - figures.began_at
    when = f"took control after {length(wait)}" if wait.total_seconds() >= 1 else "had control"
    later = "".join(f", then {name} from {incident.clock_time(at)}" for name, at in others)
    yield f"{first} {when}{later}."


def _patients(figures: Figures) -> Iterator[str]:
    say, sent = figures.incident.plan.words.say, figures.transported
    if figures.transports:
        yield (
            f"In {counted(len(figures.transports), 'load')}, {counted(sent.total, 'patient')} "
            f"({say(sent)}) went to {counted(figures.hospitals_used, 'hospital')}."
        )
    else:
        yield "No load was marked as departed." if figures.placed else "No load was sent."
    if stayed := [trip for trip in figures.placed if figures.never_left(trip)]:
        aboard = sum((trip.counts for trip in stayed), Counts())
        yield (
            f"Not counted: {counted(aboard.total, 'patient')} ({say(aboard)}) "
            f"in {counted(len(stayed), 'load')} never marked as departed."
        )
    others = {
        "who walked in at a hospital": len(figures.walked_in),
        "released at the scene": figures.at_scene["released"],
        "dead at the scene": figures.at_scene["dead"],
    }
    if said := [f"{count} {what}" for what, count in others.items() if count]:
        yield f"Not transported: {listing(said)}."
    if moved := {n: color for trip in figures.moves for n, color in trip.colors.items()}:
        yield (
            f"In {counted(len(figures.moves), 'transfer')}, {counted(len(moved), 'patient')} "
            f"({say(Counts.of(moved.values()))}) went on from one hospital to another."
        )


def _ending(figures: Figures) -> str:
    incident = figures.incident
    lasted = length(figures.until - figures.began_at)
    if figures.ended_at:
        return f"It ended at {incident.clock_time(figures.ended_at)}, after {lasted}."
    return f"It is still live, after {lasted}."
