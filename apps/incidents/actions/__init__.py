"""Every change to an incident. Each is called as `verb(actor, incident, ...)`."""

from apps.incidents.actions.acknowledge import acknowledge, relay
from apps.incidents.actions.activate import activate, join
from apps.incidents.actions.amend import change_details, correct_travel, relocate
from apps.incidents.actions.close import close, reopen, set_disaster_plan
from apps.incidents.actions.control import accept, decline, hand_over, take_over
from apps.incidents.actions.end import end
from apps.incidents.actions.estimate import (
    declare_level,
    reach_benchmark,
    report_progress,
    update_estimate,
)
from apps.incidents.actions.message import send_message
from apps.incidents.actions.move import arrive, cancel, depart, divert
from apps.incidents.actions.patients import (
    log_at_scene,
    report_walk_ins,
    update_patient,
    withdraw_patient,
)
from apps.incidents.actions.poll import poll
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.actions.scene import hand_over_scene, invite_scene
from apps.incidents.actions.search import find_patients
from apps.incidents.actions.send import enter_past_load, preview, send_load
from apps.incidents.actions.tally import decline_tally, report_tally
from apps.incidents.actions.tick import tick

__all__ = [
    "PatientDetails",
    "accept",
    "acknowledge",
    "activate",
    "arrive",
    "cancel",
    "change_details",
    "close",
    "correct_travel",
    "declare_level",
    "decline",
    "decline_tally",
    "depart",
    "divert",
    "end",
    "enter_past_load",
    "find_patients",
    "hand_over",
    "hand_over_scene",
    "invite_scene",
    "join",
    "log_at_scene",
    "poll",
    "preview",
    "reach_benchmark",
    "relay",
    "relocate",
    "reopen",
    "report_progress",
    "report_tally",
    "report_walk_ins",
    "send_load",
    "send_message",
    "set_disaster_plan",
    "take_over",
    "tick",
    "update_estimate",
    "update_patient",
    "withdraw_patient",
]
