from django.urls import path

from alarmreg.core.urls import record_urls
from alarmreg.safety import services, views
from alarmreg.safety.forms import ClaimForm
from alarmreg.safety.models import Claim, Scenario
from alarmreg.safety.scenario_form import ScenarioForm

# Claims and scenarios are listed and shown with what is worked out from them, by `assessments`.
urlpatterns = [
    *record_urls(Scenario, ScenarioForm, services.create_scenario),
    *record_urls(Claim, ClaimForm, services.create_claim),
    path("evidence/components/", views.components, name="components"),
    path("evidence/components/<int:pk>/", views.components, name="component"),
    path("evidence/components/generic/", views.add_generic_components, name="components-generic"),
    path("consoles/<int:pk>/rulings/", views.rulings, name="rulings"),
    path("rulings/<int:pk>/withdraw/", views.withdraw_ruling, name="ruling-withdraw"),
]
