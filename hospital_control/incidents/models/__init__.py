from hospital_control.incidents.models.event import Event
from hospital_control.incidents.models.incident import Incident
from hospital_control.incidents.models.load import Load, Patient
from hospital_control.incidents.models.reply import Reply
from hospital_control.incidents.models.sheet import Outage, SheetEntry, Surge

__all__ = ["Event", "Incident", "Load", "Outage", "Patient", "Reply", "SheetEntry", "Surge"]
