"""The name of each inbox, and who reads it."""

from apps.accounts.actors import Actor, Role


def receiver(hospital_id: str) -> str:
    return f"{Role.RECEIVER}:{hospital_id}"


def control(hospital_id: str) -> str:
    return f"{Role.CONTROL}:{hospital_id}"


def scene(region_id: str) -> str:
    return f"{Role.SCENE}:{region_id}"


def split(address: str) -> tuple[Role, str]:
    """An inbox's role, and the id of its hospital or region."""
    role, _, owner = address.partition(":")
    return Role(role), owner


def of(actor: Actor) -> str | None:
    """This actor's inbox. Auditors and administrators have none."""
    if actor.role is Role.SCENE:
        return scene(actor.region_id)
    return f"{actor.role}:{actor.hospital_id}" if actor.hospital_id else None


def answered_by(actor: Actor) -> list[str]:
    """The inboxes that this actor may acknowledge: control speaks for her own department too."""
    own = [address] if (address := of(actor)) else []
    if actor.role is Role.CONTROL and actor.hospital_id:
        return [*own, receiver(actor.hospital_id)]
    return own
