"""A site's consoles, members, tokens, jobs and audit trail by REST."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from alarmreg.core.access import Ability
from alarmreg.core.api.base import JobSerializer, SiteView, StrictMixin, StrictSerializer
from alarmreg.core.filters import AuditFilter, JobFilter
from alarmreg.core.models import AuditEntry, Console, Job, Membership, Token
from alarmreg.core.services import members, sites, tokens
from alarmreg.core.web.openapi import described


class ConsoleSerializer(StrictMixin, serializers.ModelSerializer[Console]):
    former_names: "serializers.SlugRelatedField[Any]" = serializers.SlugRelatedField(
        slug_field="name", many=True, read_only=True, help_text="A feed that uses one of these reaches this console."
    )

    class Meta:
        model = Console
        fields = ["id", "name", "description", "former_names"]


@described(
    create="Add a console.",
    retrieve="One console, with its former names.",
    partial_update="Rename a console or change its description. Its former name still reaches it.",
)
class ConsoleViewSet(SiteView[Console], viewsets.ModelViewSet[Console]):
    """The site's consoles."""

    queryset = Console.objects.prefetch_related("former_names")
    serializer_class = ConsoleSerializer
    http_method_names = ["get", "post", "patch"]

    def perform_create(self, serializer: serializers.BaseSerializer[Console]) -> None:
        serializer.instance = sites.save_console(self.actor, serializer.instance, **serializer.validated_data)

    perform_update = perform_create


class MemberSerializer(StrictMixin, serializers.ModelSerializer[Membership]):
    username = serializers.CharField(source="user", max_length=150)
    password = serializers.CharField(
        write_only=True, required=False, trim_whitespace=False, help_text="Only for a new user."
    )
    has_sign_on = serializers.SerializerMethodField(help_text="The user is linked to a company account.")

    class Meta:
        model = Membership
        fields = ["id", "username", "role", "from_groups", "has_sign_on", "email", "password"]

    def get_has_sign_on(self, membership: Membership) -> bool:
        return hasattr(membership.user, "identity")


class PasswordSerializer(StrictSerializer):
    password = serializers.CharField(write_only=True, trim_whitespace=False)


@described(
    create="Give a user a role, or change a member's role. A new user needs a `password`.",
    destroy="Remove a member, and revoke their tokens.",
)
class MemberViewSet(
    mixins.ListModelMixin, mixins.CreateModelMixin, mixins.DestroyModelMixin, SiteView[Membership], viewsets.ViewSet
):
    """The site's members and their roles. Every route for members takes an admin."""

    ability = Ability.ADMINISTER
    queryset = Membership.objects.select_related("user__identity")
    serializer_class = MemberSerializer

    def perform_create(self, serializer: serializers.BaseSerializer[Membership]) -> None:
        values = dict(serializer.validated_data)
        serializer.instance = members.set_role(self.actor, username=values.pop("user"), **values)

    def perform_destroy(self, instance: Membership) -> None:
        members.remove_member(self.actor, instance)

    @extend_schema(request=PasswordSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def password(self, request: Request, **route: Any) -> Response:
        """Set a member's password. It takes an admin of all their sites, and by token they must have no other site."""
        members.set_password(self.actor, self.get_object(), **self.validated(PasswordSerializer, request.data))
        return Response(status=204)


class TokenSerializer(StrictMixin, serializers.ModelSerializer[Token]):
    user = serializers.CharField(read_only=True)
    days = serializers.IntegerField(write_only=True, required=False, help_text="The days until it expires.")

    class Meta:
        model = Token
        fields = ["id", "user", "name", "scope", "days", "prefix", "created_at", "expires_at", "revoked_at"]
        read_only_fields = ["expires_at"]


class NewTokenSerializer(TokenSerializer):
    secret = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


@described(destroy="Revoke a token. An admin can revoke anyone's.")
class TokenViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, SiteView[Token], viewsets.ViewSet):
    """Your tokens on this site. An admin sees everyone's."""

    queryset = Token.objects.none()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[Token]:
        return self.queryset if getattr(self, "swagger_fake_view", False) else tokens.tokens_of(self.actor)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request, **route: Any) -> Response:
        """Make a token for yourself. Its `secret` is shown only in this answer."""
        token, secret = tokens.create_token(self.actor, **self.validated(TokenSerializer, request.data))
        return Response({**TokenSerializer(token).data, "secret": secret}, status=201)

    def perform_destroy(self, instance: Token) -> None:
        tokens.revoke_token(self.actor, instance)


class JobViewSet(mixins.ListModelMixin, SiteView[Job], viewsets.ViewSet):
    """The site's imports and reports, newest first."""

    queryset = Job.objects.select_related("site", "user")
    serializer_class = JobSerializer
    filterset_class = JobFilter


class AuditEntrySerializer(serializers.ModelSerializer[AuditEntry]):
    class Meta:
        model = AuditEntry
        exclude = ["id", "site"]


class AuditViewSet(mixins.ListModelMixin, SiteView[AuditEntry], viewsets.ViewSet):
    """Who did what, newest first. Each entry's digest covers the one before it."""

    queryset = AuditEntry.objects.all()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilter
