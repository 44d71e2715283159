from importlib import import_module
from pkgutil import iter_modules

from django.urls import path
from django.views.decorators.common import no_append_slash

from apps.api import views
from apps.api.endpoint import ROUTES
from apps.api.views import docs

for module in iter_modules(views.__path__):  # Each endpoint enters its own route.
    import_module(f"{views.__name__}.{module.name}")

urlpatterns = [
    # A client that followed a redirect would turn its POST into a GET, and see success.
    *(path(route, no_append_slash(view.as_view())) for route, view in ROUTES.items()),
    path("schema/", docs.schema, name="api-schema"),
    path("docs/", docs.page, name="api-docs"),
]
