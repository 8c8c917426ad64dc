from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [path("workshops/", RedirectView.as_view(pattern_name="overview"), name="workshops")]
