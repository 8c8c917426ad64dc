from django.urls import path

from alarmreg.feeds import views

urlpatterns = [
    path("imports/feeds/", views.feeds, name="feeds"),
    path("imports/feeds/<int:pk>/remove/", views.remove, name="feed-remove"),
]
