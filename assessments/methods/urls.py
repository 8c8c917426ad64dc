from django.urls import path

from assessments.methods import views, worksheet_views

urlpatterns = [
    path("methods/", views.index, name="methods"),
    path("methods/validation/", views.validation, name="methods-validation"),
    path("methods/<slug:name>/", views.calculator, name="method"),
    path("claims/<int:pk>/worksheets/<slug:name>/", worksheet_views.worksheet, name="worksheet"),
    path("claims/<int:pk>/worksheets/<slug:name>/preview/", worksheet_views.preview, name="worksheet-preview"),
    path("claims/<int:pk>/worksheets/<slug:name>/remove/", worksheet_views.remove, name="worksheet-remove"),
]
