"""What a critique asks, and the critiques that are in."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from apps.accounts.actors import Actor
from apps.incidents.models import Incident
from apps.notifications import addresses
from apps.notifications.models import Kind, Notification
from apps.regions.models import Hospital
from apps.review.models import Critique
from apps.review.queries.names import Names


@dataclass(frozen=True)
class Question:
    key: str  # Stored with the answer, so never renamed.
    title: str
    prompt: str = ""


# The topics of North Coast EMS's critique sheet.
COURSE_OF_EVENTS = (
    Question(
        "report",
        "The first report",
        "How word came, what it said, and whether reports disagreed. "
        "Who was told late, or not at all.",
    ),
    Question(
        "response",
        "The first response",
        "What went first, and why. The size-up. Further units, mutual aid and move-ups, "
        "and any requests that clashed.",
    ),
    Question(
        "scene",
        "Running the scene",
        "Who took command, and whether it was unified. Hazards, positions and vests, volunteers, "
        "staging and the helispot.",
    ),
    Question(
        "contact",
        "Between the scene and the hospitals",
        "Which medical positions were filled, and how they talked. How soon control was reached, "
        "what it was and was not told, and whether its poll came back to the scene. "
        "Whether crews called receivers themselves.",
    ),
    Question(
        "triage",
        "Triage and treatment",
        "Tags and treatment areas. How the first triage held up against the second.",
    ),
    Question(
        "transport",
        "Loading and destinations",
        "Whether vehicles were loaded by priority. Who chose the hospitals, and how. "
        "Whether hospitals began their own disaster plans.",
    ),
)
LESSONS = (
    Question("well", "What worked"),
    Question("differently", "What to do another way next time"),
    Question("problems", "Problems", "Say which were peculiar to this one, and which will recur."),
    Question("plan", "What should change in the plan"),
)


def questions_for(incident: Incident) -> tuple[Question, ...]:
    """A plan without a critique sheet of its own asks only for the lessons."""
    return (*COURSE_OF_EVENTS, *LESSONS) if incident.plan.review.critique else LESSONS


def critiques_by(actor: Actor) -> QuerySet[Critique]:
    return Critique.objects.filter(**signature(actor))


def own_critique(actor: Actor, incident: Incident) -> QuerySet[Critique]:
    return critiques_by(actor).filter(incident=incident)


class Returns:
    """The critiques that are in, gathered by question, and who has not given one."""

    def __init__(self, incident: Incident) -> None:
        given = list(incident.critiques.all())
        names, on_sheet = Names(incident), incident.entries.values_list("hospital", flat=True)
        hospitals = Hospital.objects.filter(pk__in=[*on_sheet, *control_sites(incident)])
        took_part = {each.pk: names.of(each) for each in hospitals}
        took_part[""] = incident.plan.words.scene
        signed = [
            (f"{each.author}, {took_part.get(each.hospital, each.hospital)}", each.answers)
            for each in given
        ]
        self.authors = [author for author, _ in signed]
        heard_from = {each.hospital for each in given}
        self.missing = sorted(name for key, name in took_part.items() if key not in heard_from)
        self.topics = {
            question.title: said
            for question in questions_for(incident)
            if (said := [(who, to[question.key]) for who, to in signed if question.key in to])
        }


def control_sites(incident: Incident) -> list[str]:
    """Those of the chain that were stood down, and so had taken part."""
    stand_downs = Notification.objects.filter(incident=incident.pk, kind=Kind.STAND_DOWN)
    told = set(stand_downs.values_list("inbox", flat=True))
    return [site for site in incident.chain if addresses.control(site) in told]


def signature(actor: Actor) -> dict[str, Any]:
    """A critique is its login's, so that it is still found when another person is at the screen."""
    author = actor.login or actor.name
    return {"author": author, "role": actor.role or "", "hospital": actor.hospital_id or ""}
