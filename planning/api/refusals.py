from collections.abc import Iterator
from contextlib import contextmanager

from rest_framework.exceptions import ValidationError

from fuelirp_site.api.errors import Conflict
from planning.lifecycle import InputError, RefusedError


@contextmanager
def refusals_as_errors() -> Iterator[None]:
    try:
        yield
    except RefusedError as refusal:
        raise Conflict(list(refusal.reasons), "refused") from None
    except InputError as error:
        raise ValidationError({error.field: str(error)}) from None
