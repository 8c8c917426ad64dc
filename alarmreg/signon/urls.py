from django.urls import path

from alarmreg.signon import views

urlpatterns = [
    path("", views.begin, name="sign-on"),
    path("callback/", views.callback, name="sign-on-callback"),
    path("link/", views.link, name="sign-on-link"),
]
