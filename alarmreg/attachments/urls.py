from django.urls import path

from alarmreg.attachments import views
from alarmreg.attachments.models import SUBJECT_MODELS, subject_field

urlpatterns = [
    path("attachments/<int:pk>/file/", views.download, name="attachment-file"),
    path("attachments/<int:pk>/withdraw/", views.withdraw, name="attachment-withdraw"),
]
for word, model in SUBJECT_MODELS.items():
    name = f"{subject_field(model)}-attachments"
    urlpatterns.append(path(f"{word}/<int:pk>/attachments/", views.attachment_list, {"model": model}, name=name))
