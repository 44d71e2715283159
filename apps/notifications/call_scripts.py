"""What a phone call says, as scripts for Twilio."""

import re
from collections.abc import Sequence

from apps.notifications.models import Call, Notification
from apps.notifications.paging import text_of

# Twilio takes a script of 4,000 characters, and nobody keeps more than a few loads in mind.
ALARMS_AT_ONCE, LONGEST_ALARM = 3, 600
TEST = "This is a test of phone calls. There is no incident."


def announce(call: Call, alarms: Sequence[Notification], *, opening: str) -> str:
    """The script that speaks some of these alarms. The call is left to be saved."""
    # One incident at a time: a transaction that locked two could deadlock with a load.
    spoken = [each for each in alarms if each.incident == alarms[0].incident][:ALARMS_AT_ONCE]
    call.step, call.spoken = Call.Step.ALARM, [each.pk for each in spoken]
    news = " ".join(_aloud(each) for each in spoken) or TEST
    return ask(call, f"{opening} {news} Press 1 to acknowledge.", one_key=True)


def ask(call: Call, question: str, *, one_key: bool) -> str:
    """A script that asks, and sends the keys to this turn's address. Silence is sent too."""
    from twilio.twiml.voice_response import VoiceResponse

    script = VoiceResponse()
    gather = script.gather(
        action=f"{address_of(call)}{call.turn}/",
        num_digits=1 if one_key else None,
        timeout=8,
        action_on_empty_result=True,
    )
    gather.say(_printable(question))
    return str(script)


def hang_up(call: Call, words: str) -> str:
    from twilio.twiml.voice_response import VoiceResponse

    call.step, script = Call.Step.OVER, VoiceResponse()
    script.say(_printable(f"{words} Goodbye."))
    script.hangup()
    return str(script)


def address_of(call: Call) -> str:
    return f"{call.contact.site}calls/{call.token}/"


def _aloud(alarm: Notification) -> str:
    text = re.sub(r"(?<=[0-9]) min\b", " minutes", text_of(alarm)[:LONGEST_ALARM])
    return text.replace(" 1 minutes", " 1 minute").replace("DRILL: ", "This is a drill. ")


def _printable(text: str) -> str:
    """XML cannot carry a control character, and an escaped sign would be read as its name."""
    plain = text.replace("&", " and ").replace("<", " ").replace(">", " ")
    return " ".join("".join(each if each.isprintable() else " " for each in plain).split())
