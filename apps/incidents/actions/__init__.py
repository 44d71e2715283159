"""Every change to an incident. Each is called as `verb(actor, incident, ...)`."""

from apps.incidents.actions.acknowledge import acknowledge, relay
from apps.incidents.actions.activate import activate, join
from apps.incidents.actions.amend import change_details, correct_travel, relocate
from apps.incidents.actions.calls import record_call, take_call, withdraw_call
from apps.incidents.actions.close import close, reopen, set_disaster_plan
from apps.incidents.actions.closures import close_road, reopen_road
from apps.incidents.actions.control import accept, decline, hand_over, take_over, withdraw_offer
from apps.incidents.actions.correct import correct_load
from apps.incidents.actions.decon import report_decon
from apps.incidents.actions.divert import divert
from apps.incidents.actions.end import end, reopen_incident
from apps.incidents.actions.estimate import (
    amend_estimate,
    count_at_scene,
    declare_level,
    reach_benchmark,
    report_progress,
    update_estimate,
    withdraw_benchmark,
)
from apps.incidents.actions.make_real import make_real
from apps.incidents.actions.message import send_message
from apps.incidents.actions.move import arrive, cancel, depart
from apps.incidents.actions.patients import (
    log_at_scene,
    report_walk_ins,
    restore_patient,
    update_patient,
    withdraw_patient,
    withdraw_walk_ins,
)
from apps.incidents.actions.poll import poll
from apps.incidents.actions.retally import correct_tally, withdraw_tally
from apps.incidents.actions.roster import PatientDetails
from apps.incidents.actions.scene import hand_over_scene, invite_scene, revoke_invitations
from apps.incidents.actions.search import find_patients
from apps.incidents.actions.send import enter_past_load, preview, send_load, submit_load
from apps.incidents.actions.split import split_load
from apps.incidents.actions.status import check_in, set_status
from apps.incidents.actions.tally import decline_tally, report_tally
from apps.incidents.actions.tick import tick
from apps.incidents.actions.transfer import ask_to_move, preview_transfer, transfer
from apps.incidents.actions.undo import undo

__all__ = [
    "PatientDetails",
    "accept",
    "acknowledge",
    "activate",
    "amend_estimate",
    "arrive",
    "ask_to_move",
    "cancel",
    "change_details",
    "check_in",
    "close",
    "close_road",
    "correct_load",
    "correct_tally",
    "correct_travel",
    "count_at_scene",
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
    "make_real",
    "poll",
    "preview",
    "preview_transfer",
    "reach_benchmark",
    "record_call",
    "relay",
    "relocate",
    "reopen",
    "reopen_incident",
    "reopen_road",
    "report_decon",
    "report_progress",
    "report_tally",
    "report_walk_ins",
    "restore_patient",
    "revoke_invitations",
    "send_load",
    "send_message",
    "set_disaster_plan",
    "set_status",
    "split_load",
    "submit_load",
    "take_call",
    "take_over",
    "tick",
    "transfer",
    "undo",
    "update_estimate",
    "update_patient",
    "withdraw_benchmark",
    "withdraw_call",
    "withdraw_offer",
    "withdraw_patient",
    "withdraw_tally",
    "withdraw_walk_ins",
]
