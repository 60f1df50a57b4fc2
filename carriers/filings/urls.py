from django.urls import path

from carriers.filings import views

app_name = "published"
urlpatterns = [
    path("", views.tariffs, name="tariffs"),
    path("<slug:code>/", views.contents_page, name="contents"),
    path("<slug:code>/pdf/", views.tariff_pdf, name="pdf"),
    path("<slug:code>/search/", views.search_page, name="search"),
    path("<slug:code>/sheets/<int:sheet_id>/", views.sheet_page, name="sheet"),
    path("<slug:code>/sheets/<int:sheet_id>/pdf/", views.sheet_pdf, name="sheet_pdf"),
    path("<slug:code>/proposals/<int:filing_id>/", views.proposal_page, name="proposal"),
    path("<slug:code>/proposals/<int:filing_id>/pdf/", views.proposal_pdf, name="proposal_pdf"),
]
