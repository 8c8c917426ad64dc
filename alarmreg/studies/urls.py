from django.urls import path

from alarmreg.studies import views

urlpatterns = [path("exports/scenarios/", views.export, name="scenario-export")]
