from django.urls import path

from apps.api.views import calls

urlpatterns = [
    path("<slug:token>/<int:turn>/", calls.keys),
    path("<slug:token>/ended/", calls.ended),
]
