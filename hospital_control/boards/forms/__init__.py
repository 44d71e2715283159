"""A form for each action. Importing a module enters its forms in `ActionForm.by_name`."""

from hospital_control.boards.forms import command, hospitals, incident, loads, patients
from hospital_control.boards.forms.base import ActionForm, Subject

__all__ = ["ActionForm", "Subject", "command", "hospitals", "incident", "loads", "patients"]
