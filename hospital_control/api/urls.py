from django.urls import path
from django.views.generic import TemplateView
from drf_spectacular.views import SpectacularAPIView

from hospital_control.api.views import (
    command,
    incidents,
    loads,
    notifications,
    patients,
    review,
    sheet,
)

ROUTES = {
    "me/": command.Me,
    "incidents/": incidents.Incidents,
    "incidents/<int:id>/": incidents.OneIncident,
    "incidents/<int:id>/join/": incidents.Join,
    "incidents/<int:id>/end/": incidents.End,
    "incidents/<int:id>/details/": incidents.Details,
    "incidents/<int:id>/place/": incidents.Relocate,
    "incidents/<int:id>/estimates/": incidents.Estimates,
    "incidents/<int:id>/level/": incidents.Level,
    "incidents/<int:id>/progress/": incidents.Progress,
    "incidents/<int:id>/benchmarks/": incidents.Benchmarks,
    "incidents/<int:id>/events/": incidents.Events,
    "incidents/<int:id>/accept/": command.Accept,
    "incidents/<int:id>/decline/": command.Decline,
    "incidents/<int:id>/hand-over/": command.HandOver,
    "incidents/<int:id>/take-over/": command.TakeOver,
    "incidents/<int:id>/scene-lead/": command.SceneLead,
    "incidents/<int:id>/invitations/": command.Invitations,
    "incidents/<int:id>/sheet/": sheet.TheSheet,
    "incidents/<int:id>/polls/": sheet.Polls,
    "incidents/<int:id>/tallies/": sheet.Tallies,
    "incidents/<int:id>/walk-ins/": sheet.WalkIns,
    "incidents/<int:id>/outages/": sheet.Outages,
    "incidents/<int:id>/restorations/": sheet.Restorations,
    "incidents/<int:id>/disaster-plan/": sheet.DisasterPlan,
    "incidents/<int:id>/travel-times/": sheet.TravelTimes,
    "incidents/<int:id>/loads/": loads.Loads,
    "incidents/<int:id>/rankings/": loads.Rankings,
    "incidents/<int:id>/patients/": patients.Patients,
    "incidents/<int:id>/searches/": patients.Searches,
    "incidents/<int:id>/messages/": notifications.Messages,
    "incidents/<int:id>/exports/<slug:name>.<slug:ending>": review.Export,
    "loads/<int:id>/": loads.OneLoad,
    "loads/<int:id>/depart/": loads.Depart,
    "loads/<int:id>/arrive/": loads.Arrive,
    "loads/<int:id>/cancel/": loads.Cancel,
    "loads/<int:id>/divert/": loads.Divert,
    "patients/<int:id>/": patients.OnePatient,
    "patients/<int:id>/withdraw/": patients.Withdraw,
    "notifications/": notifications.Notifications,
    "notifications/<int:id>/acknowledge/": notifications.Acknowledge,
    "notifications/<int:id>/relay/": notifications.Relay,
}

urlpatterns = [
    *(path(route, view.as_view()) for route, view in ROUTES.items()),
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("docs/", TemplateView.as_view(template_name="api/docs.html"), name="api-docs"),
]
