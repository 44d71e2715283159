"""Single patients."""

from typing import Any

from rest_framework import serializers

from apps.api import fields
from apps.api.endpoint import Endpoint, changes, lists, page_of, shows
from apps.api.fields import OPTIONAL, OPTIONAL_TEXT, Body
from apps.api.shapes import PatientSerializer, PatientWithHistorySerializer
from apps.core import limits
from apps.incidents import access, actions
from apps.incidents.actions.viewing import record_view_of
from apps.incidents.models import Patient

SEXES = {"f": "F", "female": "F", "m": "M", "male": "M", "x": "X", "other": "X"}
NOT_KNOWN = {"", "u", "unknown"}


class Sex(serializers.CharField):
    def __init__(self) -> None:
        super().__init__(help_text="F, M or X, or the whole word.", **OPTIONAL_TEXT)

    def to_internal_value(self, data: Any) -> str:
        word = super().to_internal_value(data).lower()
        if word not in SEXES.keys() | NOT_KNOWN:
            raise serializers.ValidationError("Use F, M, X or unknown.")
        return SEXES.get(word, "")


class NewPatientBody(Body):
    triage = fields.short_text(help_text="`red`, `yellow` or `green`, or the plan's own word.")
    tag = fields.OneLine(max_length=limits.TAG_LENGTH, **OPTIONAL_TEXT)
    age = fields.count(limits.AGE, allow_null=True, help_text="In whole years.", **OPTIONAL)
    sex = Sex()
    name = fields.short_text(**OPTIONAL_TEXT)
    injuries = fields.long_text(**OPTIONAL_TEXT)
    needs = fields.Several(
        child=fields.short_text(),
        max_length=10,
        help_text="Any of `trauma`, `burn`, `pediatric`, `obstetric` and `neuro`.",
        **OPTIONAL,
    )
    backboard = serializers.BooleanField(**OPTIONAL)
    deconned = serializers.BooleanField(**OPTIONAL)
    weak_pulse = serializers.BooleanField(help_text="Or systolic under 90.", **OPTIONAL)
    do_not_disclose = serializers.BooleanField(
        help_text="The family desk finds nobody.", **OPTIONAL
    )


class LeftAtSceneBody(Body):
    patients = fields.Several(
        child=NewPatientBody(), min_length=1, max_length=limits.PATIENTS_AT_ONCE
    )


class Patients(Endpoint, route="incidents/<int:id>/patients/"):
    @lists(PatientSerializer, name="incidents_patients_list")
    def get(self) -> Any:
        """The incident's patients. A receiver sees only its own."""
        incident, part = self.reading()
        patients = access.patients_seen_by(self.actor, incident, part).current()
        record_view_of(self.actor, incident, patients)
        return patients

    @changes(body=LeftAtSceneBody, answer=page_of(PatientSerializer), status=201)
    def post(self, **body: Any) -> dict[str, object]:
        """Log people who are not transported: a black tag as dead, anyone else as released."""
        return {"results": actions.log_at_scene(self.actor, self.incident(), **body)}


class SearchBody(Body):
    tag = serializers.CharField(
        max_length=limits.TAG_LENGTH, help_text="Or its last digits.", **OPTIONAL_TEXT
    )
    name = fields.short_text(**OPTIONAL_TEXT)
    age = fields.count(limits.AGE, help_text="Finds five years either way.", **OPTIONAL)
    sex = Sex()


class Searches(Endpoint, route="incidents/<int:id>/searches/"):
    @changes(body=SearchBody, answer=page_of(PatientSerializer))
    def post(self, **body: Any) -> dict[str, object]:
        """Find someone for their family. It is a POST, so that no name enters a URL, and each
        search is recorded."""
        return {"results": actions.find_patients(self.actor, self.incident(), **body)}


class PatientChangeBody(NewPatientBody):
    triage = fields.short_text(help_text="A new color is a re-triage.", **OPTIONAL)
    disposition = fields.OneOf(Patient.Disposition, **OPTIONAL_TEXT)


class OnePatient(Endpoint, route="patients/<int:id>/"):
    @shows(PatientWithHistorySerializer)
    def get(self) -> Patient:
        """One patient, with each re-triage."""
        patient = access.patient_for(self.actor, self.kwargs["id"])
        record_view_of(self.actor, patient.incident, Patient.objects.filter(pk=patient.pk))
        return patient

    @changes(body=PatientChangeBody, answer=PatientWithHistorySerializer)
    def post(self, **details: Any) -> Patient:
        """Change the given details, and leave the others."""
        patient = access.patient_for(self.actor, self.kwargs["id"])
        changed = actions.PatientDetails(**details)  # type: ignore[typeddict-item]
        return actions.update_patient(
            self.actor, patient.incident, patient=patient, details=changed
        )


class Withdraw(Endpoint, route="patients/<int:id>/withdraw/"):
    @changes(answer=PatientSerializer)
    def post(self) -> Patient:
        """Take back a walk-in, or someone logged at the scene, who was entered by mistake."""
        patient = access.patient_for(self.actor, self.kwargs["id"])
        return actions.withdraw_patient(self.actor, patient.incident, patient=patient)


class Restore(Endpoint, route="patients/<int:id>/restore/"):
    @changes(answer=PatientSerializer)
    def post(self) -> Patient:
        """Take back a withdrawal."""
        patient = access.withdrawn_patient_for(self.actor, self.kwargs["id"])
        return actions.restore_patient(self.actor, patient.incident, patient=patient)
