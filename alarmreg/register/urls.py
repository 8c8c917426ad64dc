from django.urls import path

from alarmreg.core.urls import record_urls
from alarmreg.register import philosophy_views, views
from alarmreg.register.forms import AlarmForm
from alarmreg.register.models import Alarm
from alarmreg.register.services import create_alarm

urlpatterns = [
    path("alarms/", views.alarm_list, name="alarms"),
    path("alarms/<int:pk>/", views.alarm_detail, name="alarm"),
    *record_urls(Alarm, AlarmForm, create_alarm),
    path("philosophy/", philosophy_views.philosophy, name="philosophy"),
]
