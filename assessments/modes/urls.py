from django.urls import path

from assessments.modes import views
from assessments.modes.offers import views as offers

urlpatterns = [
    path("units/<int:pk>/signal/", views.signal, name="unit-signal"),
    path("units/<int:pk>/signal/preview/", views.preview, name="unit-signal-preview"),
    path("units/<int:pk>/signal/rows/", views.tag_rows, name="unit-signal-rows"),
    path("units/<int:pk>/timeline/", views.timeline, name="unit-timeline"),
    path("consoles/<int:pk>/likely-designs/", offers.offer_list, name="console-likely-designs"),
    path("consoles/<int:pk>/likely-designs/summary/", offers.summary, name="console-likely-designs-summary"),
    path("consoles/<int:pk>/likely-designs/draft/", offers.draft, name="console-likely-designs-draft"),
]
