from django.urls import path

from alarmreg.imports import mapping_views, views
from alarmreg.imports.schema import SCHEMAS
from alarmreg.imports.services import TABLES

urlpatterns = [
    path("imports/", views.imports, name="imports"),
    path("imports/<uuid:pk>/confirm/", views.confirm, name="import-confirm"),
    path("imports/<uuid:pk>/mapping/", mapping_views.map_columns, name="import-columns"),
    path("imports/<uuid:pk>/answers/", mapping_views.answer_questions, name="import-answers"),
    path("imports/<uuid:pk>/again/", views.read_again, name="import-again"),
    path("exports/register/", views.export_register, name="register-export"),
]
for kind in TABLES:
    urlpatterns.append(path(f"imports/{kind}/", views.upload_table, {"kind": kind}, name=f"import-{kind}"))
for kind in SCHEMAS:
    urlpatterns.append(
        path(f"imports/{kind}/mapping/", mapping_views.saved_mapping, {"kind": kind}, name=f"{kind}-mapping")
    )
