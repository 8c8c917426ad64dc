from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("scenarios/", RedirectView.as_view(pattern_name="overview"), name="scenarios"),
    path("scenarios/<int:pk>/", RedirectView.as_view(pattern_name="scenario-edit"), name="scenario"),
]
