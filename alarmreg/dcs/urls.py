from django.urls import path

from alarmreg.dcs import views

urlpatterns = [
    path("imports/dcs-config/", views.upload, name="import-dcs-config"),
    path("dcs-snapshots/<int:pk>/withdraw/", views.withdraw, name="dcs-snapshot-withdraw"),
    path("dcs-audit/<int:pk>/add-unregistered/", views.add_unregistered, name="dcs-add-unregistered"),
]
