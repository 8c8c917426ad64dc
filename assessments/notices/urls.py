from django.urls import URLPattern

urlpatterns: list[URLPattern] = []  # notices have no page of their own; the overview shows them
