from django.urls import path

from assessments.rationalizing.views import alarm, bad_actors, copy, response_manual, splits, workshops

WORKSHOP = "workshops/<int:pk>"
ITEM = f"{WORKSHOP}/<int:position>"

urlpatterns = [
    path("workshops/", workshops.workshop_list, name="workshops"),
    path("workshops/templates/<int:pk>/remove/", workshops.remove_template, name="alarm-template-remove"),
    path(f"{WORKSHOP}/", workshops.workshop_detail, name="workshop"),
    path(f"{WORKSHOP}/submit/", workshops.submit, name="workshop-submit"),
    path(f"{WORKSHOP}/attendees/", workshops.add_attendee, name="workshop-attendees"),
    path(f"{WORKSHOP}/attendees/repeat/", workshops.repeat_attendance, name="workshop-attendees-repeat"),
    path(f"{WORKSHOP}/attendees/<int:attendee>/remove/", workshops.remove_attendee, name="workshop-attendee-remove"),
    path(f"{WORKSHOP}/actions/", workshops.add_action, name="workshop-actions"),
    path(f"{WORKSHOP}/actions/<int:action>/", workshops.mark_action, name="workshop-action"),
    path(f"{ITEM}/", alarm.screen, name="workshop-item"),
    path(f"{ITEM}/matrix/", alarm.matrix, name="workshop-matrix"),
    path(f"{ITEM}/suggestions/<slug:column>/", alarm.suggestions, name="workshop-suggestions"),
    path(f"{ITEM}/actions/", alarm.add_action, name="workshop-item-actions"),
    path(f"{ITEM}/copy/", copy.copy, name="workshop-copy"),
    path(f"{ITEM}/template/", copy.use_template, name="workshop-template"),
    path("consoles/<int:pk>/bad-actors/workshop/", bad_actors.start_on_top, name="top-workshop"),
    path("consoles/<int:pk>/unregistered/add/", bad_actors.register, name="register-from-journal"),
    path("alarms/<int:pk>/split/", splits.split, name="alarm-split"),
    path("alarms/<int:pk>/split/withdraw/", splits.withdraw, name="alarm-split-withdraw"),
    path("manual/", response_manual.manual, name="manual"),
]
