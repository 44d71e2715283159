from django.urls import include, path

from apps.boards.views import (
    family,
    home,
    incident,
    lookups,
    maps,
    paper,
    patients,
    perform,
    receiving,
    status,
    tags,
    worker,
)

STATUS_OF = "hospital-status/<path:hospital_id>"


boards = [
    path("places/", home.places, name="places"),
    path("family/", family.desk, name="family"),
    path("map/", maps.pointing, name="map"),
    path("map/ground/", maps.ground, name="ground"),
    path("worksheet/", paper.worksheet, name="worksheet"),
    path("hospital-status/", status.board, name="status"),
    path(f"{STATUS_OF}/choices/", status.choices, name="status-choices"),
    path(f"{STATUS_OF}/begin/<slug:what>/", status.begin, name="status-begin"),
    path(f"{STATUS_OF}/open/", status.reopen, name="status-open"),
    path(f"{STATUS_OF}/restore/<slug:what>/", status.restore, name="status-restore"),
    path(f"{STATUS_OF}/check-in/", status.check_in, name="status-check-in"),
    path("receiving/", receiving.receiving, name="receiving"),
    path("incidents/<int:incident_id>/", incident.board, name="incident"),
    path("incidents/<int:incident_id>/sheet/", paper.printed_sheet, name="sheet"),
    path("incidents/<int:incident_id>/patients/", patients.patient_log, name="patients"),
    path("incidents/<int:incident_id>/join/", home.join, name="join"),
    path("incidents/<int:incident_id>/advice/", perform.advice, name="advice"),
    path("incidents/<int:incident_id>/find/", lookups.find_load, name="find-load"),
    path("incidents/<int:incident_id>/lists/", lookups.hospital_lists, name="lists"),
    path("incidents/<int:incident_id>/transfer/", lookups.transfer_advice, name="transfer-advice"),
    path("incidents/<int:incident_id>/invite/", perform.invite, name="invite"),
    path("incidents/<int:incident_id>/do/<slug:name>/", perform.do, name="do"),
    path("incidents/<int:incident_id>/scan/", tags.scan, name="scan"),
    path("receiving/scan/", tags.scan, name="scan"),
    path("tags/read/", tags.read, name="read-tags"),
    path("alarms/", home.alarms, name="alarms"),
    path("alarms/<int:notification_id>/seen/", perform.acknowledge, name="acknowledge"),
    path("alarms/<int:notification_id>/relayed/", perform.relay, name="relay"),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("service-worker.js", worker.service_worker, name="service-worker"),
    path("", include((boards, "boards"))),
]
