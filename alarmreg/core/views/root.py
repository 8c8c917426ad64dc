"""Pages that belong to no site."""

from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.text import slugify

from alarmreg.core.access import sites_of
from alarmreg.core.forms import errors_on
from alarmreg.core.models import Site
from alarmreg.core.models.sites import time_zones
from alarmreg.core.services.sites import create_site
from alarmreg.core.web.pages import user_of


class SiteForm(forms.ModelForm[Site]):
    class Meta:
        model = Site
        fields = ["name", "time_zone", "self_approval", "second_approver"]
        widgets = {"time_zone": forms.Select(choices=[(name, name) for name in time_zones()])}


class NewSiteForm(SiteForm):
    slug = forms.CharField(
        label="Short name",
        required=False,
        help_text="For addresses and the API; it cannot change. Left blank, it is made from the name.",
    )

    class Meta(SiteForm.Meta):
        fields = ["name", "slug", "time_zone"]

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["time_zone"].widget.attrs["data-local-zone"] = not self.is_bound

    def clean_slug(self) -> str:
        if slug := slugify(self.cleaned_data["slug"] or self.cleaned_data.get("name", "")):
            return str(slug)[:50]
        raise forms.ValidationError("Give a short name in Latin letters or digits, such as north-works.")


class PasswordChange(SuccessMessageMixin[PasswordChangeForm], PasswordChangeView):
    template_name = "core/password.html"
    success_url = reverse_lazy("home")
    success_message = "Your password is changed."


def home(request: HttpRequest) -> HttpResponse:
    sites = sites_of(user_of(request))
    if len(sites) == 1:
        return redirect(sites[0])
    return redirect("all-sites" if sites else "sites")


def site_list(request: HttpRequest) -> HttpResponse:
    form = NewSiteForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            return redirect(create_site(user_of(request), **form.cleaned_data))
    return render(request, "core/sites.html", {"sites": sites_of(user_of(request)), "form": form})


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok", content_type="text/plain")


@login_not_required
def readyz(request: HttpRequest) -> HttpResponse:
    try:
        Site.objects.exists()
    except DatabaseError:
        return HttpResponse("not ready", content_type="text/plain", status=503)
    return HttpResponse("ok", content_type="text/plain")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(
        request, "403.html", {"exception": "This form is from an earlier login. Go back and reload."}, status=403
    )
