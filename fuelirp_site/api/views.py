from django.contrib.auth.decorators import login_required
from drf_spectacular.views import SpectacularSwaggerView
from rest_framework.permissions import IsAuthenticated
from rest_framework.routers import APIRootView

swagger_ui = login_required(SpectacularSwaggerView.as_view(url_name="api:schema"))


class RootView(APIRootView):
    """The collections of the API."""

    permission_classes = [IsAuthenticated]
