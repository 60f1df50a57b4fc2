from importlib import import_module
from importlib.util import find_spec

from django.conf import settings
from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerView
from rest_framework.routers import SimpleRouter

router = SimpleRouter()
for name in ["accesstariff.core.api.jobs", *(f"{app}.api" for app in settings.PROJECT_APPS)]:
    for resource in getattr(import_module(name), "RESOURCES", ()) if find_spec(name) else ():
        router.register(resource.route, resource, basename=resource.route)

app_name = "api"
urlpatterns = [
    path("", SpectacularSwaggerView.as_view(url_name="api:schema"), name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *router.urls,
]
