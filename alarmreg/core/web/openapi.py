"""What the OpenAPI document says of every route: the bearer token and the error shape."""

from collections.abc import Callable
from typing import Any, TypeVar

from drf_spectacular.contrib.pydantic import PydanticExtension
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from pydantic import BaseModel
from rest_framework import serializers

S = TypeVar("S")


class ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()

    def get_fields(self) -> dict[str, Any]:
        # A serializer cannot declare an attribute called `fields`.
        return {**super().get_fields(), "fields": serializers.DictField(child=serializers.ListField())}


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorDetailSerializer()


class Schema(AutoSchema):
    def _tokenize_path(self) -> list[str]:
        # Operations are named by what follows `sites/{site}/`, and for the site itself nothing does.
        return super()._tokenize_path() or ["sites"]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        refusal = self._get_response_for_code(ErrorSerializer, "4XX", ["application/json"], direction=direction)  # type: ignore[no-untyped-call]
        return {
            **super()._get_response_bodies(direction),
            "4XX": {**refusal, "description": "Refused, with the cause."},
        }


class ListSchema(Schema):
    """For an action on one row that answers with a page of them."""

    def _is_list_view(self, serializer: Any = None) -> bool:
        return True


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "alarmreg.core.web.rest.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


def described(**descriptions: str) -> Callable[[S], S]:
    """A decorator that says what a view's inherited operations do, such as `list`, which have no docstring of their own."""
    operations = {name: extend_schema(description=text) for name, text in descriptions.items()}
    return extend_schema_view(**operations)  # type: ignore[return-value]


def documented_as(model: type[BaseModel]) -> Callable[[S], S]:
    """A decorator that documents a serializer as the pydantic model whose JSON it returns."""

    def register(serializer: S) -> S:
        class Extension(OpenApiSerializerExtension):  # type: ignore[no-untyped-call]
            target_class = serializer  # type: ignore[assignment]

            def get_name(self, auto_schema: AutoSchema, direction: Any) -> str:
                return model.__name__

            def map_serializer(self, auto_schema: AutoSchema, direction: Any) -> Any:
                return PydanticExtension(model).map_serializer(auto_schema, direction)  # type: ignore[no-untyped-call]

        return serializer

    return register


def field_documented_as(model: type[BaseModel]) -> Callable[[S], S]:
    """A decorator that documents a method field as the pydantic model whose JSON it returns."""
    return extend_schema_field(model)  # type: ignore[arg-type, return-value]


def page_links_may_be_null(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Rewrite Django REST framework's `nullable`, which OpenAPI 3.1 no longer has."""
    for shape in result["components"]["schemas"].values():
        for field in shape.get("properties", {}).values():
            if field.pop("nullable", False):
                field["type"] = [field["type"], "null"]
    return result
