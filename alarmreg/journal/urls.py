from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [path("imports/journal/", RedirectView.as_view(pattern_name="imports"), name="import-journal")]
