from django.urls import path

from assessments.overview import views

urlpatterns = [path("overview/", views.all_sites, name="all-sites")]
