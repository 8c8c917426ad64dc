"""Serializer fields for the lists that records hold."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers


def names_field() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), required=False)


def entries_field(model: Any) -> serializers.ListField:
    """A list field whose items the OpenAPI document describes by this pydantic model."""
    entry = extend_schema_field(model)(type(f"{model.__name__}Field", (serializers.JSONField,), {}))
    return serializers.ListField(child=entry(), required=False)
