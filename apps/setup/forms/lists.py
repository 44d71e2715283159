from hashlib import sha256
from itertools import islice
from typing import Any

from django import forms

from apps.regions.lists.columns import Meaning
from apps.regions.lists.formats import MOST_MEGABYTES
from apps.regions.lists.importing import choose_columns
from apps.regions.lists.postal import STATE_NAMES
from apps.regions.lists.tables import Table
from apps.regions.models import Region
from apps.setup.actions.lists import Reading

ROWS_SAMPLED = 50
ENCODINGS = {
    "": "Work it out",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (old Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "gbk": "Chinese (Windows)",
    "cp932": "Japanese (Windows)",
    "cp949": "Korean (Windows)",
}
LABELS = {meaning: meaning.replace("_", " ").capitalize() for meaning in Meaning} | {
    Meaning.ID: "Id or license number",
    Meaning.ZIP: "ZIP code",
    Meaning.RECEIVES: "Receives patients",
    Meaning.APPROXIMATE: "Position is approximate",
    Meaning.COORDINATES: "Latitude and longitude together",
    Meaning.TYPE: "Type of hospital",
    Meaning.OPEN: "Open or closed",
    Meaning.CLOSED: "Is closed",
    Meaning.EMERGENCY: "Has an emergency department",
    Meaning.ACUTE: "Gives acute care",
}


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Hospital list", help_text=f"Excel, CSV or GeoJSON, up to {MOST_MEGABYTES} MB."
    )
    encoding = forms.ChoiceField(label="Text encoding", choices=ENCODINGS.items(), required=False)


class ReadingForm(forms.Form):
    """A choice for each column of the table, preset to what it was recognized as."""

    state = forms.ChoiceField(
        label="Import hospitals in",
        help_text="The nearest trauma center may be across a state line.",
        choices=[("", "Every state in the file"), *STATE_NAMES.items()],
        required=False,
    )
    keep_confirmed = forms.BooleanField(
        label="Leave confirmed hospitals as they are", required=False
    )
    assume_receiving = forms.TypedChoiceField(
        label="Where nothing in the file says whether a new place takes emergency patients",
        choices=[
            ("", "Work it out, or ask me"),
            ("yes", "It receives"),
            ("no", "It does not receive"),
        ],
        coerce=lambda answer: answer == "yes",
        empty_value=None,
        required=False,
    )

    def __init__(self, table: Table, region: Region, data: Any = None) -> None:
        self.table, meanings = table, choose_columns(table, {})
        self.confirmed = region.hospitals.exclude(confirmed_at=None).count()
        if data is None:
            data = {f"column{n}": each or "" for n, each in enumerate(meanings.values())}
            # A list far longer than her own is a public one, which knows less than she does.
            data["keep_confirmed"] = 0 < 2 * self.confirmed < len(table.rows)
        super().__init__(data)
        for number, heading in enumerate(table.headings):
            self.fields[f"column{number}"] = forms.TypedChoiceField(
                label=heading,
                choices=[("", "Ignore"), *sorted(LABELS.items(), key=lambda each: each[1])],
                coerce=Meaning,
                empty_value=None,
                required=False,
            )

    @property
    def reading(self) -> Reading:
        chosen = {
            heading: self.cleaned_data[f"column{number}"]
            for number, heading in enumerate(self.table.headings)
        }
        answers = ("state", "keep_confirmed", "assume_receiving")
        return Reading(chosen, **{name: self.cleaned_data[name] for name in answers})

    @property
    def fingerprint(self) -> str:
        """The page sends back that of its preview, so that nothing unseen is imported."""
        return sha256(repr(self.reading).encode()).hexdigest()

    def columns(self) -> list[tuple[forms.BoundField, list[str]]]:
        """Each with a few of its values, and those that are read before those that are not."""
        rows = list(islice(self.table.rows.values(), ROWS_SAMPLED))
        found = []
        for number in range(len(self.table.headings)):
            values = dict.fromkeys(row[number].strip() for row in rows if number < len(row))
            found.append((self[f"column{number}"], list(filter(None, values))[:2]))
        return sorted(found, key=lambda column: not column[0].value())
