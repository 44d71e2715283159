"""What the keys do in a phone call. Each answer acts as that hospital, through the same actions."""

from django.db import transaction

from apps.accounts.actors import Actor
from apps.core import clock, limits
from apps.core.counts import COLORS, Counts
from apps.core.refusals import Conflict, Refusal
from apps.core.text import listing
from apps.incidents import actions
from apps.incidents.models import Incident
from apps.notifications import addresses, calls, phone_numbers
from apps.notifications.call_scripts import announce, ask, hang_up
from apps.notifications.models import Call, Kind, Notification
from apps.notifications.paging import TOO_OLD

SLIPS = 3
NO_TALLY = "No tally was taken. Give it on the screen, or call control."


@transaction.atomic
def answer(call_id: int, *, turn: int, keys: str) -> str:
    """Take one turn's keys, once, and return the script of the next."""
    call = Call.objects.select_for_update().get(pk=call_id)
    is_over = call.step == Call.Step.OVER or clock.now() - call.created_at > TOO_OLD
    if is_over or turn != call.turn:
        raise Conflict("This part of the call has been answered already.")
    call.turn += 1
    hear = {
        Call.Step.ALARM: _hear_acknowledgment,
        Call.Step.TALLY: _hear_number,
        Call.Step.READ_BACK: _hear_verdict,
    }[Call.Step(call.step)]
    script = hear(call, keys)
    call.save()
    return script


def _hear_acknowledgment(call: Call, keys: str) -> str:
    spoken = list(Notification.objects.filter(pk__in=call.spoken).order_by("pk"))
    if keys != "1":
        if _has_slipped_too_often(call):
            return hang_up(call, "Nothing was acknowledged.")
        return announce(call, spoken, opening="Again, from Hospital Control.")
    call.state, call.cause, call.slips = Call.State.ACKNOWLEDGED, "", 0
    for alarm in spoken:
        actions.acknowledge(_actor(call), alarm.pk)
    poll = next((each for each in spoken if each.kind in {Kind.POLL, Kind.STANDARD_TALLY}), None)
    if poll and (incident := Incident.objects.live().filter(pk=poll.incident or 0).first()):
        call.poll, call.keyed = incident.pk, []
        return _ask_for_number(call, "Acknowledged. Now your tally.")
    if any(each.kind == Kind.ACTIVATION for each in spoken):
        return _go_on(call, "Acknowledged. Open Hospital Control now, to accept or decline.")
    return _go_on(call, "Acknowledged.")


def _hear_number(call: Call, keys: str) -> str:
    if not (keys.isascii() and keys.isdigit() and len(keys) < 6 and int(keys) <= limits.TALLY):
        if _has_slipped_too_often(call):
            return _go_on(call, NO_TALLY)
        return _ask_for_number(call, "That number cannot be right." if keys else "")
    call.keyed, call.slips = [*call.keyed, int(keys)], 0
    return _ask_for_number(call) if len(call.keyed) < len(COLORS) else _read_back(call)


def _hear_verdict(call: Call, keys: str) -> str:
    if keys == "2":
        call.keyed, call.slips = [], 0
        return _ask_for_number(call)
    if keys != "1":
        if _has_slipped_too_often(call):
            return _go_on(call, NO_TALLY)
        return _read_back(call)
    try:
        actions.report_tally(_actor(call), _incident(call), tally=Counts(*call.keyed))
    except Refusal as refusal:
        return _go_on(call, f"Your tally was not taken. {refusal}")
    return _go_on(call, "Control has your tally.")


def _ask_for_number(call: Call, opening: str = "") -> str:
    call.step = Call.Step.TALLY
    color = _incident(call).plan.words.color(COLORS[len(call.keyed)])
    question = f"How many more {color} patients can you take? Enter the number, then press pound."
    return ask(call, f"{opening} {question}", one_key=False)


def _read_back(call: Call) -> str:
    call.step, words = Call.Step.READ_BACK, _incident(call).plan.words
    # Zero is an answer, so it is read back too.
    tally = listing(f"{count} {words.color(color)}" for color, count in Counts(*call.keyed).items())
    question = f"You can take {tally}. If that is right, press 1. To enter it again, press 2."
    return ask(call, question, one_key=True)


def _go_on(call: Call, words: str) -> str:
    """While somebody is on the line, she hears whatever else is ringing."""
    call.slips = 0
    if alarms := calls.alarms_for(call):
        return announce(call, alarms, opening=f"{words} There is more.")
    return hang_up(call, words)


def _has_slipped_too_often(call: Call) -> bool:
    call.slips += 1
    return call.slips >= SLIPS


def _incident(call: Call) -> Incident:
    return Incident.objects.get(pk=call.poll or 0)


def _actor(call: Call) -> Actor:
    role, hospital_id = addresses.split(call.inbox)
    name = f"{call.contact}, by phone at {phone_numbers.shown(call.contact.address)}"
    return Actor(name=name, role=role, region_id=call.contact.region_id, hospital_id=hospital_id)
