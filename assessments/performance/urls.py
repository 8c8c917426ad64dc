from django.urls import path
from django.views.generic import RedirectView

from assessments.performance.views import alarms

urlpatterns = [
    path("consoles/", RedirectView.as_view(pattern_name="overview"), name="consoles"),
    path("consoles/<int:pk>/", RedirectView.as_view(pattern_name="rulings"), name="console"),
    path("alarms/<int:pk>/behaviour/", alarms.behaviour, name="alarm-behaviour"),
]
