import logging

from django import db
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from solver.models import Worker

logger = logging.getLogger(__name__)


@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """200 if the database answers and a worker is alive, else 503."""
    try:
        alive = {"database": True, "worker": Worker.objects.alive().exists()}
    except db.Error as error:
        logger.warning("The database did not answer: %s", error)
        alive = {"database": False, "worker": False}
    return JsonResponse(alive, status=200 if all(alive.values()) else 503)
