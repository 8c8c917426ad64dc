from django.urls import path

from assessments.reports import views

urlpatterns = [
    path("reports/", views.reports, name="reports"),
    path("reports/<uuid:pk>/file/", views.report_file, name="report-file"),
    path("reports/<uuid:pk>/workbook/", views.report_workbook, name="report-workbook"),
]
