"""A form for each action. Importing a module enters its forms in `ActionForm.by_name`."""

from apps.boards.forms import command, hospitals, incident, loads, patients
from apps.boards.forms.base import ActionForm, Subject

__all__ = ["ActionForm", "Subject", "command", "hospitals", "incident", "loads", "patients"]
