"""Who changed a region's set-up, and when. Each change writes its line in its own transaction."""

from apps.accounts.models import SetupChange, User
from apps.regions.models import Region

COMMAND_LINE = "the command line"


def record(region: Region, by: str, text: str) -> None:
    SetupChange.objects.create(region=region, by=by, text=text)


def record_for(user: User, by: str, text: str) -> None:
    """In each region where this login has a role."""
    for region in Region.objects.filter(grants__in=user.grants.current()).distinct():
        record(region, by, text)
