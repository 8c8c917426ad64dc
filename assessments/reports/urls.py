from django.urls import path

from assessments.reports import views
from assessments.reports.schedules.views import edit_schedule, remove_schedule

urlpatterns = [
    path("reports/", views.reports, name="reports"),
    path("reports/<uuid:pk>/file/", views.report_file, name="report-file"),
    path("reports/<uuid:pk>/workbook/", views.report_workbook, name="report-workbook"),
    path("reports/schedules/new/", edit_schedule, name="report-schedule-new"),
    path("reports/schedules/<int:pk>/edit/", edit_schedule, name="report-schedule-edit"),
    path("reports/schedules/<int:pk>/remove/", remove_schedule, name="report-schedule-remove"),
]
