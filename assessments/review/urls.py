from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [path("review/", RedirectView.as_view(pattern_name="overview"), name="review")]
