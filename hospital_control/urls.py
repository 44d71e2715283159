from django.urls import include, path

handler404 = "apps.web.views.not_found"

urlpatterns = [
    path("api/v1/", include("apps.api.urls")),
    path("calls/", include("apps.api.call_urls")),
    path("", include("apps.operations.urls")),
    path("", include("apps.boards.urls")),
    path("", include("apps.web.urls")),
    path("setup/", include("apps.setup.urls")),
    path("review/drills/", include("apps.drills.urls")),
    path("review/", include("apps.review.urls")),
]
