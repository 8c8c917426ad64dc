from django.urls import path

from alarmreg.dcs import views

urlpatterns = [
    path("imports/dcs-config/", views.upload, name="import-dcs-config"),
    path("dcs/", views.audits, name="dcs-audits"),
    path("dcs/<int:pk>/", views.audit, name="dcs-audit"),
    path("dcs/<int:pk>/change-list/", views.change_list, name="dcs-change-list"),
    path("dcs/<int:pk>/register/", views.register_unregistered, name="dcs-register"),
]
