from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [path("methods/", RedirectView.as_view(pattern_name="overview"), name="methods")]
