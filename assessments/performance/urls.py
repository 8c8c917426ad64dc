from django.urls import URLPattern, path

from assessments.performance.columns import Table
from assessments.performance.tables import BY_TAG, NUISANCES
from assessments.performance.views import alarms, consoles


def _nuisance_route(table: Table) -> URLPattern:
    view = consoles.suppression if table in BY_TAG else consoles.nuisances
    return path(f"consoles/<int:pk>/{table.name}/", view, {"table": table}, f"console-{table.name}")


urlpatterns = [
    path("consoles/", consoles.console_list, name="consoles"),
    path("consoles/<int:pk>/", consoles.kpis, name="console"),
    path("consoles/<int:pk>/rate/", consoles.rate, name="console-rate"),
    path("consoles/<int:pk>/trend/", consoles.trend, name="console-trend"),
    path("consoles/<int:pk>/shifts/", consoles.shifts, name="console-shifts"),
    path("consoles/<int:pk>/priorities/", consoles.priorities, name="console-priorities"),
    path("consoles/<int:pk>/bad-actors/", consoles.bad_actors, name="console-bad-actors"),
    *map(_nuisance_route, NUISANCES),
    path("consoles/<int:pk>/floods/", consoles.floods, name="console-floods"),
    path("consoles/<int:pk>/sequence/", consoles.sequence, name="console-sequence"),
    path("consoles/<int:pk>/pairs/", consoles.pairs, name="console-pairs"),
    path("consoles/<int:pk>/unregistered/", consoles.unregistered, name="console-unregistered"),
    path("consoles/<int:pk>/shared-names/", consoles.shared_names, name="console-shared-names"),
    path("consoles/<int:pk>/events/", consoles.events, name="console-events"),
    path("consoles/<int:pk>/alarm/", alarms.annunciated_alarm, name="console-alarm"),
    path("consoles/<int:pk>/workbook/", consoles.workbook, name="console-workbook"),
    path("alarms/<int:pk>/behaviour/", alarms.alarm_summary_fragment, name="alarm-behaviour"),
    path("alarms/<int:pk>/performance/", alarms.alarm_kpis_fragment, name="alarm-performance"),
]
