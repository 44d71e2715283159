from django.urls import include, path

from hospital_control.setup.views import guide

app_name = "setup"
urlpatterns = [
    path("", guide.index, name="index"),
    path("department/", guide.index, name="department"),
    path("readiness/", guide.index, name="readiness"),
    path("paging/", include("hospital_control.setup.paging.urls")),
]
