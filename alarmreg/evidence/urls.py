from django.urls import path

from alarmreg.evidence import views

urlpatterns = [
    path("evidence/", views.first_tab, name="evidence"),
    path("evidence/due/", views.due, name="evidence-due"),
    path("evidence/records/", views.records, name="evidence-records"),
    path("evidence/records/new/", views.new, name="evidence-new"),
    path("evidence/records/<int:pk>/withdraw/", views.withdraw, name="evidence-withdraw"),
    path("imports/evidence/", views.upload, name="import-evidence"),
]
