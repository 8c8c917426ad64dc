from django.urls import path

from alarmreg.core.urls import record_urls
from alarmreg.safety import services, views
from alarmreg.safety.forms import ClaimForm, ScenarioForm
from alarmreg.safety.models import Claim, Scenario

# A claim is listed and shown with its verdict, by `assessments.verdicts`.
urlpatterns = [
    path("scenarios/", views.scenario_list, name="scenarios"),
    path("scenarios/<int:pk>/", views.scenario_detail, name="scenario"),
    *record_urls(Scenario, ScenarioForm, services.create_scenario),
    *record_urls(Claim, ClaimForm, services.create_claim),
    path("consoles/<int:pk>/rulings/", views.rulings, name="rulings"),
    path("rulings/<int:pk>/withdraw/", views.withdraw_ruling, name="ruling-withdraw"),
]
