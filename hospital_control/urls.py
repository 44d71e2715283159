from django.urls import include, path

handler404 = "hospital_control.web.views.not_found"

urlpatterns = [
    path("api/v1/", include("hospital_control.api.urls")),
    path("", include("hospital_control.operations.urls")),
    path("", include("hospital_control.boards.urls")),
    path("", include("hospital_control.web.urls")),
    path("setup/", include("hospital_control.setup.urls")),
    path("review/", include("hospital_control.review.urls")),
]
