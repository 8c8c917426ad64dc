"""REST routes for the methods as calculators. They read nothing of any site."""

from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import exceptions, generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

import hrmodels
from alarmreg.core.access import Ability, actor_on
from alarmreg.core.api.base import caller
from alarmreg.safety.worksheets import as_validation_error


class MethodSerializer(serializers.Serializer[hrmodels.Method]):
    name = serializers.CharField()
    title = serializers.CharField()
    family = serializers.CharField()
    summary = serializers.CharField()
    version = serializers.CharField()
    standing = serializers.CharField(help_text="Of its constants: paper, second-hand, inferred or unverified.")
    headline = serializers.CharField(help_text="The output that answers the method's question.")
    example = serializers.DictField()
    input_schema = serializers.DictField(source="input_model.model_json_schema")
    result_schema = serializers.DictField(source="result_model.model_json_schema")

    def get_fields(self) -> dict[str, Any]:
        # A serializer cannot declare an attribute called `source`.
        return {**super().get_fields(), "source": serializers.CharField()}


class MethodView(generics.GenericAPIView[Any]):
    serializer_class = MethodSerializer
    filter_backends = []

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        user, token = caller(request)
        if token:
            actor_on(token.site.slug, user, token).require(Ability.READ)
        if unknown := request.query_params.keys() - {"page", "page_size"}:
            raise serializers.ValidationError(dict.fromkeys(unknown, "There is no such parameter."))


class MethodList(MethodView, generics.ListAPIView[Any]):
    """Every method, with the JSON Schema of its inputs and of its result."""

    def get_queryset(self) -> Any:
        return list(hrmodels.METHODS.values())


def _examples() -> list[OpenApiExample]:
    examples = []
    for name, method in hrmodels.METHODS.items():
        examples.append(OpenApiExample(name, dict(method.example), request_only=True))
    return examples


@extend_schema(parameters=[OpenApiParameter("name", str, "path", enum=list(hrmodels.METHODS))])
class MethodDetail(MethodView):
    def get(self, request: Request, name: str) -> Response:
        """One method, with the JSON Schema of its inputs and of its result."""
        return Response(MethodSerializer(method_named(name)).data)

    @extend_schema(
        operation_id="methods_evaluate",
        request=OpenApiTypes.OBJECT,
        responses=OpenApiTypes.OBJECT,
        examples=_examples(),
    )
    def post(self, request: Request, name: str) -> Response:
        """Run the method on these inputs. The result carries its working, its version and its standing.

        Any token but an `ingest` token may do this.
        """
        inputs: Any = request.data  # any JSON; the method refuses what is not a mapping
        try:
            return Response(hrmodels.evaluate(method_named(name).name, inputs))
        except hrmodels.InvalidInputError as error:
            raise as_validation_error(error) from error


def method_named(name: str) -> hrmodels.Method:
    if name not in hrmodels.METHODS:
        raise exceptions.NotFound(f"There is no such method. Choose from {', '.join(hrmodels.METHODS)}.")
    return hrmodels.METHODS[name]


urlpatterns = [
    path("", MethodList.as_view(), name="methods"),
    path("<slug:name>/", MethodDetail.as_view(), name="method"),
]
