from django.urls import path

from alarmreg.journal import views

urlpatterns = [
    path("imports/journal/", views.import_journal, name="import-journal"),
    path("imports/journal/<uuid:pk>/again/", views.again, name="journal-again"),
    path("imports/journal/<uuid:pk>/mapping/", views.mapping, name="journal-mapping"),
    path("imports/journal/history/", views.history, name="journal-history"),
    path("imports/journal/history/<int:pk>/withdraw/", views.withdraw, name="journal-withdraw"),
    path("imports/journal/history/<int:pk>/read-again/", views.read_again, name="journal-read-again"),
    path("imports/journal/history/read-again/", views.read_again, name="journal-read-all-again"),
    path("imports/journal/layouts/", views.layouts, name="journal-layouts"),
    path("imports/journal/layouts/<int:pk>/remove/", views.remove_layout, name="journal-layout-remove"),
]
