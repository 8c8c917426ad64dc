from django.urls import path

from assessments.help import views

urlpatterns = [
    path("", views.manual_page, name="help"),
    path("terms.json", views.terms, name="help-terms"),
    path("<path:topic>/", views.manual_page, name="help-page"),
]
