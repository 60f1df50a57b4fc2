from itertools import chain
from typing import Any

from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from accesstariff.core.api import attachments, jobs, status
from accesstariff.core.discovery import declared

resources: list[Any] = [
    *chain(jobs.RESOURCES, attachments.RESOURCES, status.RESOURCES, *declared("api", "RESOURCES"))
]
router = SimpleRouter()
for resource in resources:
    router.register(resource.route, resource, basename=vars(resource).get("basename") or resource.route)

app_name = "api"
urlpatterns = [
    path("", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *router.urls,
]
