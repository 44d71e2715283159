from apps.incidents.models.attention import Call, Raised
from apps.incidents.models.candidate import Candidate
from apps.incidents.models.event import Event
from apps.incidents.models.incident import Incident
from apps.incidents.models.load import Load, Patient
from apps.incidents.models.reply import Reply
from apps.incidents.models.sheet import SheetEntry, Surge
from apps.incidents.models.state import CheckIn, Outage

__all__ = [
    "Call",
    "Candidate",
    "CheckIn",
    "Event",
    "Incident",
    "Load",
    "Outage",
    "Patient",
    "Raised",
    "Reply",
    "SheetEntry",
    "Surge",
]
