from alarmreg.core.urls import record_urls
from alarmreg.modes import services
from alarmreg.modes.forms import UnitForm
from alarmreg.modes.models import Unit

# Units are listed and shown with their alarms and IPL claims, by `assessments.units`.
urlpatterns = record_urls(Unit, UnitForm, services.create_unit)
