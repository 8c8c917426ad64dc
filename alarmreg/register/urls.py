from django.urls import path

from alarmreg.core.urls import record_urls
from alarmreg.register import bulk_edit_views, near_match_views, suggestion_views, views
from alarmreg.register.forms import AlarmForm
from alarmreg.register.models import Alarm
from alarmreg.register.services import create_alarm

urlpatterns = [
    path("alarms/", views.alarm_list, name="alarms"),
    path("alarms/<int:pk>/", views.alarm_detail, name="alarm"),
    *record_urls(Alarm, AlarmForm, create_alarm),
    path("alarms/count/", views.alarm_count, name="alarm-count"),
    path("alarms/suggestions/", suggestion_views.alarm_suggestions, name="alarm-suggestions"),
    path("alarms/bulk-edit/", bulk_edit_views.bulk_edit, name="alarm-bulk-edit"),
    path("alarms/filters/", views.save_filter, name="saved-filter-new"),
    path("alarms/filters/<int:pk>/remove/", views.remove_filter, name="saved-filter-remove"),
    path("near-matches/", near_match_views.near_match_list, name="near-matches"),
    path("near-matches/decide/", near_match_views.decide, name="near-match-decide"),
]
