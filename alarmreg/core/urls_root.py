"""The routes of the pages that belong to no site."""

from django.contrib.auth import views as auth
from django.urls import path

from alarmreg.core.views import root

urlpatterns = [
    path("", root.home, name="home"),
    path("sites/", root.site_list, name="sites"),
    # Django's view would hand the navigation its own idea of a site.
    path("login/", auth.LoginView.as_view(template_name="core/login.html", extra_context={"site": None}), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", root.PasswordChange.as_view(), name="password"),
    path("healthz", root.healthz, name="healthz"),
    path("readyz", root.readyz, name="readyz"),
]
