from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from accesstariff.core.health import health
from accesstariff.core.moves import redirects
from accesstariff.core.search import find

admin.autodiscover()

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("health/", health, name="health"),
    path("", include("carriers.directory.urls")),
    path("api/v1/", include("accesstariff.core.api.urls")),
    *redirects(),
    path("admin/find/", admin.site.admin_view(find), name="find"),
    path("admin/", admin.site.urls),
    path("report/", include("carriers.jurisdiction.urls")),
]
