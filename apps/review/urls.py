from django.urls import include, path

from apps.review.views import (
    critique,
    forms,
    improvements,
    incidents,
    moment,
    record,
    report,
    status,
)

of_an_incident = [
    path("", report.report, name="report"),
    path("report.html", report.report_file, name="report-file"),
    path("scenario.json", report.scenario_file, name="scenario-file"),
    path("moment/", moment.moment, name="moment"),
    path("forms/<slug:name>/", forms.form, name="form"),
    path("forms/<slug:name>.<slug:ending>", forms.form_file, name="form-file"),
    path("critique/", critique.critique, name="critique"),
    path("findings/", critique.findings, name="findings"),
    path("improvements/", improvements.improvements, name="improvements"),
    path("record/", record.record, name="record"),
]

app_name = "review"
urlpatterns = [
    path("", incidents.index, name="index"),
    path("diversion/", status.diversion, name="diversion"),
    path("diversion.<slug:ending>", status.diversion_file, name="diversion-file"),
    path("status/", status.history, name="status-history"),
    path("status.<slug:ending>", status.history_file, name="status-history-file"),
    path("answer-times/", incidents.answers, name="answers"),
    path("<int:incident_id>/", include(of_an_incident)),
]
