from django.urls import path

from assessments.overview import views

urlpatterns = [path("", views.overview, name="overview")]
