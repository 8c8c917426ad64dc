from collections.abc import Callable

from django.urls import URLPattern, path

from alarmreg.core.forms import RevisionForm
from alarmreg.core.models import Record
from alarmreg.core.services.approval import ACTIONS
from alarmreg.core.views import records, settings, site

urlpatterns = [
    path("consoles/new/", site.edit_console, name="console-new"),
    path("consoles/<int:pk>/edit/", site.edit_console, name="console-edit"),
    path("jobs/<uuid:pk>/", site.job, name="job"),
    path("audit-trail/", site.audit_trail, name="audit"),
    path("settings/", settings.first_tab, name="settings"),
    path("settings/site/", settings.site_settings, name="site-settings"),
    path("settings/members/", settings.member_list, name="members"),
    path("settings/members/<int:pk>/password/", settings.member_password, name="member-password"),
    path("settings/members/<int:pk>/remove/", settings.remove_member, name="member-remove"),
    path("settings/tokens/", settings.token_list, name="tokens"),
    path("settings/tokens/<int:pk>/revoke/", settings.revoke_token, name="token-revoke"),
]


def record_urls(model: type[Record], form_class: type[RevisionForm], create: Callable[..., Record]) -> list[URLPattern]:
    """The routes that create, edit and decide on one kind of record."""
    kind = model.kind()
    editing = {"model": model, "form_class": form_class, "create": create}
    routes = [
        path(f"{kind}s/new/", records.edit, editing, name=f"{kind}-new"),
        path(f"{kind}s/<int:pk>/edit/", records.edit, editing, name=f"{kind}-edit"),
    ]
    for action in ACTIONS:
        deciding = {"model": model, "action": action}
        routes.append(path(f"{kind}s/<int:pk>/{action}/", records.decide, deciding, name=f"{kind}-{action}"))
    return routes
