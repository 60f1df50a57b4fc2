from django.urls import path

from carriers.jurisdiction.views import report_form

urlpatterns = [path("<str:token>/", report_form, name="report_form")]
