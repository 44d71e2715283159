"""Who changed a region's set-up, and when. Each change writes its line in its own transaction."""

from hospital_control.accounts.models import SetupChange
from hospital_control.regions.models import Region

COMMAND_LINE = "the command line"


def record(region: Region, by: str, text: str) -> None:
    SetupChange.objects.create(region=region, by=by, text=text)
