from django.urls import path

from assessments.changes import views

urlpatterns = [
    path("dcs-audit/", views.audits, name="dcs-audits"),
    path("dcs-audit/<int:pk>/", views.audit, name="dcs-audit"),
    path("dcs-audit/<int:pk>/changes/", views.change_list, name="dcs-changes"),
    path("dcs-audit/<int:pk>/changes/count/", views.change_count, name="dcs-change-count"),
    path("dcs-audit/<int:pk>/changes/tick/", views.tick, name="dcs-changes-tick"),
    path("dcs-audit/<int:pk>/changes/untick/", views.untick, name="dcs-changes-untick"),
    path("dcs-audit/<int:pk>/change-list/", views.workbook, name="dcs-change-list"),
    path("dcs-audit/<int:pk>/change-list/csv/", views.plain_csv, name="dcs-change-list-csv"),
]
