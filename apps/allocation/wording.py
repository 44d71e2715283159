"""Reasons and doubts, as a nurse would say them on the radio."""

from apps.allocation.load import Request
from apps.allocation.rules import barred, colors_over, has_room
from apps.allocation.sheet import Row, Source
from apps.core.care import LEVEL_NAMES, Capability, Need
from apps.plans import Plan


def reasons(row: Row, load: Request, plan: Plan, *, why: str) -> tuple[str, ...]:
    said = [LEVEL_NAMES[row.level]] if row.level in LEVEL_NAMES and row.level else []
    said += [f"{need} care" for need in sorted(load.needs - {Need.TRAUMA}) if row.offers(need)]
    if load.contaminated and row.offers(Capability.DECON):
        said.append("has decon")
    color = load.most_urgent
    left = row.remaining[color] - load.counts[color]
    word = plan.words.color(color)
    if left > 0:
        said.append(f"room for {left} more {word}")
    elif left == 0:
        said.append(f"this fills its {word} places")
    elif why:
        why = "the least bad choice" if row.source is Source.REPORTED else why
    return (*said, why) if why else tuple(said)


def doubts(row: Row, load: Request, plan: Plan) -> tuple[str, ...]:
    said = [f"{row.name} {cause}."] if (cause := barred(row, load)) else []
    if colors_over(row, load):
        past = load.counts - row.remaining.at_least_zero()
        said.append(f"Over tally at {row.name} by {plan.words.say(past)}.")
    if row.source is not Source.REPORTED:
        said.append(f"{row.name} has given no tally: its places are a default.")
    if load.contaminated:
        has_decon = row.offers(Capability.DECON)
        where = "must be decontaminated on arrival" if has_decon else f"{row.name} has no decon"
        said.append(f"Contaminated: {where}.")
    unmet = {Capability(need) for need in load.needs if not row.offers(need)}
    unmet |= row.lost & {Capability.CT}
    said += [f"{row.name} has no {capability.spoken}." for capability in sorted(unmet)]
    return tuple(said)


def not_as_requested(row: Row, load: Request, plan: Plan) -> str:
    no_room = (
        f"has no room for {load.counts[load.most_urgent]} {plan.words.color(load.most_urgent)}"
    )
    cause = barred(row, load) or ("has no decon" if has_room(row, load) else no_room)
    return f"You asked for {row.name}, but it {cause}."


def no_control(plan: Plan) -> str:
    warning = f"No hospital has accepted as {plan.words.control} yet: this is the fallback."
    if plan.no_control.scene_tells_receivers:
        return f"{warning} Call the receiving hospital yourself if you can."
    return warning


def fallback_rule(plan: Plan, *, primary: str) -> list[str]:
    """What the scene does with nobody to ask: for paper, and for a phone without signal."""
    rule, steps = plan.no_control, []
    if rule.first_patients_to_primary:
        steps.append(f"Send the first {rule.first_patients_to_primary} patients to {primary}.")
    if rule.reds_per_trauma_center:
        reds = f"{rule.reds_per_trauma_center} {plan.words.red}"
        steps.append(f"Send {reds} to each other trauma center.")
    steps.append(
        "Go by the last sheet. Count on "
        f"{plan.words.say(plan.tally.standard)} at a hospital that gave no tally."
    )
    if rule.closest_last:
        steps.append("Use the closest hospital last: people take themselves there.")
    steps.append("Tell each receiver yourself if you can, and write down every load with its time.")
    return steps
