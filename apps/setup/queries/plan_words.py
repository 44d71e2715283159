"""A plan in plain sentences. They come from its values, so her own file is described too."""

from collections.abc import Iterator

from apps.core.text import counted, listing
from apps.plans import Plan
from apps.plans.schema import Poll

POLICIES = {
    "soonest-care": "where its patients get the right care soonest",
    "rotation": "to the next hospital in turn that has room",
    "nearest": "to the nearest hospital that has room",
}
DETAILS = {
    "on-screen": "and can read each patient's details on its screen",
    "in-message": "with a short report on each patient",
    "after-arrival": "and sees patients' details only once they arrive",
}


def in_plain_words(plan: Plan) -> dict[str, str]:
    topics = {
        "Names": _names(plan),
        "Who is polled": _poll(plan),
        "If a hospital is silent": _silence(plan),
        "Destinations": _destinations(plan),
        "If control is silent": _no_control(plan),
        "Loading advice": _loading(plan),
        "Afterward": _review(plan),
    }
    said = {topic: " ".join(sentences) for topic, sentences in topics.items()}
    return {topic: text for topic, text in said.items() if text}


def _names(plan: Plan) -> Iterator[str]:
    words = plan.words
    yield f"Control is called {words.control}, and the scene {words.scene}."
    yield f"Patients are {listing([words.red, words.yellow, words.green, words.black], 'or')}."


def _poll(plan: Plan) -> Iterator[str]:
    polls = [plan.poll_at(number) for number, _ in enumerate(plan.levels, start=1)]
    if len(set(polls)) > 1:
        for level, poll in zip(plan.levels, polls, strict=True):
            yield f"From {counted(level.from_patients, 'patient')}: {_whom(poll)}."
    else:
        yield f"At first, {_whom(plan.poll_at(None))}."
    yield "Others are added until there is room for everyone."


def _whom(poll: Poll) -> str:
    groups = {
        "every hospital in the region": poll.whole_region,
        _closest(poll.closest, "hospital"): poll.closest,
        _closest(poll.trauma_centers, "trauma center"): poll.trauma_centers,
        _closest(poll.major_trauma_centers, "Level I or II center"): poll.major_trauma_centers,
        "control's own department": poll.own_department and not poll.whole_region,
    }
    return listing(name for name, is_polled in groups.items() if is_polled) or "nobody"


def _closest(count: int, noun: str) -> str:
    return f"the closest {noun}" if count == 1 else f"the {count} closest {noun}s"


def _silence(plan: Plan) -> Iterator[str]:
    standard = plan.words.say(plan.tally.standard)
    default = "its standing inventory or, without one, " if plan.tally.use_inventory else ""
    yield f"It has {_length(plan.timers.poll_seconds)} to answer."
    yield f"Until it does, it is counted on for {default}{standard}."
    yield f"Control is told of an alarm that rings for {_length(plan.timers.acknowledge_seconds)}."


def _destinations(plan: Plan) -> Iterator[str]:
    yield f"A load goes {POLICIES[plan.destinations.policy]}."
    if plan.destinations.air_to_distant:
        yield "Helicopters go to the more distant hospitals."
    yield "Control can overrule any choice."
    yield f"The receiver is told what is coming, {DETAILS[plan.receivers.patient_details]}."


def _no_control(plan: Plan) -> Iterator[str]:
    rule = plan.no_control
    yield f"The next in the chain is asked after {_length(plan.timers.accept_seconds)}."
    yield "Loads get destinations meanwhile."
    if count := rule.first_patients_to_primary:
        yield f"The primary control hospital gets the first {counted(count, 'patient')}."
    if count := rule.reds_per_trauma_center:
        yield f"Each other trauma center gets {count} {plan.words.red}."
    if rule.closest_last:
        yield "The closest hospital is used last."
    if rule.scene_tells_receivers:
        yield "The scene calls the receivers itself."


def _loading(plan: Plan) -> Iterator[str]:
    rule, words = plan.loading, plan.words
    if rule.least_patients > 1:
        yield f"At least {rule.least_patients} patients to a vehicle."
    if (most := rule.most_red_on_bls) is not None:
        yield f"At most {most} {words.red} in a BLS unit."
    if (most := rule.most_red_or_yellow_by_ground) is not None:
        yield f"At most {most} {words.red} or {words.yellow} in a ground unit."
    if rule.red_with_yellow:
        yield f"Pair {words.red} with {words.yellow}."
    if rule.greens_by_bus:
        yield f"Send {words.green} by bus."
    if rule.child_with_parent:
        yield "Keep a child with a parent."
    if rule.decon_before_transport:
        yield "Decontaminate before transport."


def _review(plan: Plan) -> Iterator[str]:
    rule = plan.review
    which = f"An incident of level {rule.from_level} or more" if rule.from_level else "An incident"
    critique = ", with a critique from those who took part" if rule.critique else ""
    yield f"{which} is reviewed within {counted(rule.within_days, 'day')}{critique}."


def _length(seconds: int) -> str:
    return counted(seconds, "second") if seconds % 60 else counted(seconds // 60, "minute")
