"""A hospital's row on the sheet. It speaks for itself, or control does after a phone call."""

from typing import Any, ClassVar

from django.utils.functional import cached_property

from apps.boards.forms.base import ActionForm, named
from apps.core.refusals import NotFound
from apps.incidents import access
from apps.incidents.access import Part
from apps.incidents.queries.sheet import Line


class RowForm(ActionForm):
    parts: ClassVar[tuple[Part, ...]] = access.HOSPITALS

    @cached_property
    def line(self) -> Line:
        hospital = named(self.subject.hospital)
        access.require_speaks_for(self.actor, self.subject.part, hospital.pk)
        if line := self.subject.line:
            return line
        raise NotFound(f"{hospital} is not on the sheet.")

    @property
    def who(self) -> str:
        return named(self.subject.hospital).spoken_name

    @property
    def whose(self) -> dict[str, Any]:
        return {"hospital": named(self.subject.hospital)}
