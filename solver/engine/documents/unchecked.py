"""Make documents from values that are known to be valid, for plans with very many trips.

Pydantic's `model_construct` and `model_copy` do the same in several times the time and memory.
"""

from functools import cache
from typing import Any, TypeVar

from solver.engine.documents.fields import Document

_Document = TypeVar("_Document", bound=Document)
_set = object.__setattr__


def unchecked(kind: type[_Document], **values: Any) -> _Document:
    """A document with these values. The other fields must have None as their default."""
    return _with_values(kind, _empty(kind) | values)


def updated(document: _Document, **values: Any) -> _Document:
    """A copy of a document with some other values."""
    return _with_values(type(document), document.__dict__ | values)


def _with_values(kind: type[_Document], values: dict[str, Any]) -> _Document:
    document = object.__new__(kind)
    _set(document, "__dict__", values)
    _set(document, "__pydantic_fields_set__", _names(kind))  # shared, as documents are frozen
    _set(document, "__pydantic_extra__", None)
    _set(document, "__pydantic_private__", None)
    return document


@cache
def _empty(kind: type[Document]) -> dict[str, Any]:
    return dict.fromkeys(kind.model_fields)


@cache
def _names(kind: type[Document]) -> set[str]:
    return set(kind.model_fields)
