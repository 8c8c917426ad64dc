from django.urls import path

from alarmreg.imports import views
from alarmreg.imports.services import TABLES

urlpatterns = [
    path("imports/", views.imports, name="imports"),
    *(path(f"imports/{kind}/", views.upload_table, {"kind": kind}, name=f"import-{kind}") for kind in TABLES),
    path("imports/<uuid:pk>/confirm/", views.confirm, name="import-confirm"),
    path("exports/register/", views.export_register, name="register-export"),
]
