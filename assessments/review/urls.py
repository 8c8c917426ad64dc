from django.urls import path

from assessments.review import philosophy_views, views

urlpatterns = [
    path("review/", views.review, name="review"),
    path("review/batch/", views.batch, name="review-batch"),
    path("philosophy/", philosophy_views.philosophy, name="philosophy"),
    path("philosophy/<int:version>/", philosophy_views.philosophy_version, name="philosophy-version"),
]
