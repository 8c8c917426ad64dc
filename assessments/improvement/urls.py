from django.urls import path

from assessments.improvement.views import plans, replays, work

urlpatterns = [
    path("consoles/<int:pk>/replay/", replays.new_replay, name="console-replay"),
    path("consoles/replays/<int:pk>/", replays.replay, name="replay"),
    path("workshops/<int:pk>/forecast/", replays.workshop_forecast, name="workshop-forecast"),
    path("review/forecast/", replays.batch_forecast, name="review-forecast"),
    path("consoles/<int:pk>/plan/", plans.console_plan, name="console-plan"),
    path("consoles/plans/<int:pk>/", plans.plan_version, name="plan"),
    path("consoles/plans/<int:pk>/design/", plans.design_file, name="plan-design"),
    path("consoles/plans/<int:pk>/lines/", plans.chosen_lines, name="plan-lines"),
    path("consoles/plans/<int:pk>/lines/<int:number>/", plans.change_line, name="plan-line"),
    path("consoles/plans/<int:pk>/restore/", plans.restore_alarm, name="plan-restore"),
    path("consoles/<int:pk>/work/", work.console_work, name="console-work"),
    path("planned-work/<int:pk>/", work.update_work, name="planned-work"),
]
