from django.urls import path

from alarmreg.permits.services import STEPS
from assessments.bypasses import views

urlpatterns = [
    path("permits/", views.permit_list, name="permits"),
    path("permits/new/", views.new_permit, name="permit-new"),
    path("permits/<int:pk>/", views.permit_detail, name="permit"),
    path("permits/<int:pk>/extend/", views.new_permit, name="permit-extend"),
]
for step in STEPS:
    urlpatterns.append(path(f"permits/<int:pk>/{step}/", views.take_step, {"step": step}, name=f"permit-{step}"))
