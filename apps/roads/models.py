"""Like notifications, these know an incident only by its number."""

from datetime import timedelta
from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.db.models import F, Q

from apps.core import clock, limits
from apps.regions.models import Hospital, Located, Region
from apps.roads.box import Box

SILENT_BUILD = timedelta(minutes=2)


class ExtractQuerySet(models.QuerySet["Extract"]):
    def built(self) -> "ExtractQuerySet":
        return self.filter(state=Extract.State.BUILT).order_by("-heard_at")

    def chosen_for(self, region_id: str) -> "Extract | None":
        """The last that was imported for the region, or else one that holds its hospitals."""
        if not (built := list(self.built())):
            return None
        if own := self.built().filter(regions=region_id).first():
            return own
        ours = Q(regions=region_id) | Q(control_sites__region=region_id, control_sites__position=1)
        sites = list(Hospital.objects.filter(ours))
        return next((e for e in built if any(e.box.holds(site.position) for site in sites)), None)

    def used_by(self, region_id: str) -> "Extract | None":
        extract = self.chosen_for(region_id)
        return extract if extract and extract.is_here else None


class Extract(models.Model):
    """An OpenStreetMap extract. What is built from it is in a folder, and in no backup."""

    class State(models.TextChoices):
        ARRIVING = "arriving"
        BUILDING = "building"
        BUILT = "built"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid4)
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    regions = models.ManyToManyField(Region, related_name="+")
    state = models.CharField(max_length=10, choices=State)
    news = models.TextField(blank=True)  # The step that it is at, or why it failed.
    heard_at = models.DateTimeField()
    corners = models.JSONField(default=list)

    objects = ExtractQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> Path:
        return Path(settings.DATA_DIR, "roads", self.id.hex)  # type: ignore[misc]

    @property
    def box(self) -> Box:
        return Box(*self.corners)

    @property
    def is_here(self) -> bool:
        """Not after a restore, nor on a server that does not share the folder."""
        return (self.folder / "tiles").is_dir()

    @property
    def is_under_way(self) -> bool:
        is_unfinished = self.state in {self.State.ARRIVING, self.State.BUILDING}
        return is_unfinished and clock.now() - self.heard_at < SILENT_BUILD


class Area(Located):
    """Somewhere that takes longer to leave than it looks, as the region knows beforehand."""

    region = models.ForeignKey(Region, models.CASCADE, related_name="areas")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    miles = models.FloatField(null=True)  # Its radius. With none, it is the whole island.
    extra_minutes = models.PositiveSmallIntegerField(null=True)  # None where no road leads out.
    ferry = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def in_words(self) -> str:
        where = "The whole island" if self.miles is None else f"Within {self.miles:g} miles"
        if self.extra_minutes is None:
            return f"{where}: no road leads out."
        return f"{where}: {self.extra_minutes} min more, by {'ferry' if self.ferry else 'road'}."


class Closure(Located):
    """A road or a bridge that an incident's ambulances cannot use."""

    incident = models.PositiveBigIntegerField(db_index=True)
    name = models.CharField(max_length=300)
    is_mapped = models.BooleanField(default=True)  # The router knew of a road there.

    def __str__(self) -> str:
        return self.name


class SurveyQuerySet(models.QuerySet["Survey"]):
    def ask_again(self) -> None:
        self.update(asked=F("asked") + 1, due_at=clock.now(), failures=0)


class Survey(Located):
    """The routes from one place: an incident's scene, or a hospital that may send patients on."""

    incident = models.PositiveBigIntegerField()
    origin = models.ForeignKey(Hospital, models.CASCADE, null=True, related_name="+")
    asked = models.PositiveIntegerField(default=0)  # An answer to an earlier asking is dropped.
    due_at = models.DateTimeField(null=True, db_index=True)
    failures = models.PositiveSmallIntegerField(default=0)

    objects = SurveyQuerySet.as_manager()

    class Meta(Located.Meta):
        constraints = [
            *Located.Meta.constraints,
            models.UniqueConstraint(fields=["incident", "origin"], name="one_survey_an_origin"),
            models.UniqueConstraint(
                fields=["incident"], condition=Q(origin=None), name="one_survey_of_a_scene"
            ),
        ]

    def __str__(self) -> str:
        return f"Routes from {self.origin or 'the scene'}"


class Route(Located):
    """The router's answer for one hospital, which was then at this position."""

    survey = models.ForeignKey(Survey, models.CASCADE, related_name="routes")
    hospital = models.ForeignKey(Hospital, models.CASCADE, related_name="+")
    asked = models.PositiveIntegerField()  # Behind its survey's, it stands until it is replaced.
    last_closure = models.PositiveBigIntegerField(default=0)  # The newest that it allows for.
    is_known = models.BooleanField()  # Not where the extract cannot say.
    seconds = models.PositiveIntegerField(null=True)  # None where no road is open.
    ferry = models.BooleanField(default=False)
    line = models.JSONField(default=list)  # Latitudes and longitudes, in pairs.

    class Meta(Located.Meta):
        constraints = [
            *Located.Meta.constraints,
            models.UniqueConstraint(fields=["survey", "hospital"], name="one_route_a_hospital"),
        ]

    def __str__(self) -> str:
        return f"To {self.hospital}"
