from typing import Any

from django.contrib.auth.decorators import login_required
from django.db import transaction
from drf_spectacular.views import SpectacularSwaggerView
from rest_framework.generics import RetrieveUpdateAPIView
from rest_framework.permissions import IsAuthenticated
from rest_framework.routers import APIRootView

swagger_ui = login_required(SpectacularSwaggerView.as_view(url_name="api:schema"))


class RootView(APIRootView):
    """The collections of the API."""

    permission_classes = [IsAuthenticated]


class SingletonView(RetrieveUpdateAPIView[Any]):
    """A table of one row, which is read and written in one transaction."""

    update = transaction.atomic(RetrieveUpdateAPIView.update)

    def get_object(self) -> Any:
        return self.get_queryset().model.load()
