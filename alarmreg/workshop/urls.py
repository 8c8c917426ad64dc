from django.urls import path

from alarmreg.workshop import views

urlpatterns = [path("guide/", views.guide, name="guide")]
