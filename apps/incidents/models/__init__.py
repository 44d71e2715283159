from apps.incidents.models.event import Event
from apps.incidents.models.incident import Incident
from apps.incidents.models.load import Load, Patient
from apps.incidents.models.reply import Reply
from apps.incidents.models.sheet import Outage, SheetEntry, Surge

__all__ = ["Event", "Incident", "Load", "Outage", "Patient", "Reply", "SheetEntry", "Surge"]
