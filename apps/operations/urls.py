from django.urls import path

from apps.operations import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("statusz", views.statusz, name="statusz"),
    path("status/", views.status, name="status"),
]
