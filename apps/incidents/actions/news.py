"""What has been said of a load, and who must hear when that changes."""

from django.db.models import Q

from apps.accounts.actors import Role
from apps.allocation.rules import unfit_for_reds
from apps.incidents import access, wording
from apps.incidents.actions.acknowledge import notifications_of
from apps.incidents.actions.stops import route_of
from apps.incidents.change import Change
from apps.incidents.models import Load
from apps.incidents.queries.sheet import Sheet
from apps.notifications import addresses
from apps.notifications.inboxes import settle
from apps.notifications.models import Kind, Notification, NotificationQuerySet

IN_ORDER = ", in order: "


def news_of(change: Change, load: Load) -> NotificationQuerySet:
    return notifications_of(change.incident).filter(load=load.pk)


def settle_old_news(change: Change, load: Load, *, but_orders: bool = False) -> None:
    """All that was said of the load is overtaken, but that a hospital it left must not wait.

    Its concerns go by themselves, when they stop being true.
    """
    unsent = change.tell.waiting
    unsent[:] = [each for each in unsent if not (each.load == load.pk and _names_its_way(each))]
    news = news_of(change, load).filter(raised=None)
    to_hospitals = news.filter(inbox__address__startswith=f"{Role.RECEIVER}:")
    still_true = to_hospitals.filter(kind=Kind.DIVERTED, alarm=True).exclude(
        inbox=addresses.receiver(load.destination_id or "")
    )
    if but_orders:
        still_true |= orders_for(change, load)
    settle(news.exclude(Q(pk__in=still_true) | Q(cause__in=still_true)), at=change.now)


def _names_its_way(news: Notification) -> bool:
    """A hospital's notice that it is coming, or an order for its crew."""
    if news.inbox_id.startswith(Role.RECEIVER) and news.kind == Kind.DIVERTED:
        return False
    return news.kind == Kind.INBOUND or (news.alarm and news.kind in {Kind.MESSAGE, Kind.DIVERTED})


def tell_senders(
    change: Change, kind: Kind, text: str, load: Load, *, alarm: bool = True, unasked: bool = False
) -> None:
    """Control, and whoever must pass it on to the crew: the scene, or a transfer's origin.

    What is `unasked` is news even to the one whose action led to it. A transfer that has left
    may be out of its origin's reach, so then it is control's to pass on too.
    """
    is_control = change.part is access.Part.CONTROL
    if is_out := bool(alarm and load.origin_id and load.departed_at):
        text = f"{load} has left: tell its crew. {text}"
    if load.origin_id and (unasked or load.origin_id != change.actor.hospital_id):
        change.tell.receiver(load.origin_id, Kind.MESSAGE, text, load=load, alarm=alarm)
    elif not load.origin_id and (unasked or change.part is not access.Part.SCENE):
        change.tell.scene(kind, text, load=load, alarm=alarm)
    if change.incident.control_id and (unasked or is_out or not is_control):
        change.tell.control(kind, text, load=load, alarm=is_control or is_out)


def orders_for(change: Change, load: Load) -> NotificationQuerySet:
    """The alarms that say where its crew is to go, and that nobody has acknowledged."""
    news = news_of(change, load)
    turns = news.filter(kind=Kind.DIVERTED).exclude(inbox__address__startswith=Role.RECEIVER)
    to_origin = news.filter(inbox=addresses.receiver(load.origin_id or ""), kind=Kind.MESSAGE)
    unheard = (turns | to_origin).filter(alarm=True, raised=None, acknowledged_at=None)
    return unheard.exclude(text__contains=IN_ORDER)


def order_again(change: Change, load: Load, news: str, *, unasked: bool = False) -> None:
    """The whole order, for a crew that may never have had it."""
    is_turned = news_of(change, load).filter(kind=Kind.DIVERTED).exists()
    text = f"{news} {'New destination: ' * is_turned}{load.route}"
    if load.origin:
        text += f" It takes {wording.numbered(load.aboard)} from {load.origin.spoken_name}."
    kind = Kind.DIVERTED if is_turned else Kind.MESSAGE
    tell_senders(change, kind, load.with_warnings(text), load, unasked=unasked)


def tell_route(change: Change, load: Load) -> None:
    """A split bus's crew drives its stops by their numbers, unless it is told otherwise."""
    route = route_of(load)
    ahead = [each for each in route if each.is_under_way]
    stops = ", then ".join(
        f"{change.plan.words.say(each.counts)} to {each.destination.spoken_name}"
        for each in ahead
        if each.destination
    )
    question = _center_put_off(change, ahead)
    text = f"The stops of {load.bus or load}{IN_ORDER}{stops}.{question}"
    said = notifications_of(change.incident).filter(load__in=[each.pk for each in route])
    orders = said.filter(text__contains=IN_ORDER)
    # A crew that was turned from the numbers must hear of a change back, too.
    alarm = ahead != sorted(ahead, key=lambda each: each.pk) or orders.filter(alarm=True).exists()
    settle(orders, at=change.now)
    if not ahead[1:]:
        return
    if load.origin_id:
        change.tell.receiver(load.origin_id, Kind.MESSAGE, text, load=ahead[0], alarm=alarm)
    else:
        change.tell.scene(Kind.MESSAGE, text, load=ahead[0], alarm=alarm)
    if change.incident.control_id:
        is_out = bool(load.origin_id and load.departed_at)
        text = "It has left: tell its crew. " * (alarm and is_out) + text
        is_hers = alarm and (is_out or bool(question))
        change.tell.control(Kind.MESSAGE, text, load=ahead[0], alarm=is_hers)


def _center_put_off(change: Change, ahead: list[Load]) -> str:
    """The sickest get off first, which must not turn a red from a center unawares."""
    if not (ahead and ahead[0].counts.red and change.incident.situation.trauma):
        return ""
    sheet = Sheet(change.incident)
    first, *later = [line.row for it in ahead if (line := sheet.line(it.destination_id))]
    center = next((row for row in later if not unfit_for_reds(row)), None)
    if not (center and (unfit := unfit_for_reds(first))):
        return ""
    question = f"should the {change.plan.words.red} get off at {center.spoken} instead?"
    return f" But {first.spoken} {unfit}. Before the bus turns, ask control: {question}"
