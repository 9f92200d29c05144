"""An import or export needs the permissions that the same work would need in the admin."""

from collections.abc import Iterator
from typing import Any

from django.contrib.auth import get_permission_codename

from network.exchange.changes import Pending
from network.exchange.kinds import Kind
from network.spreadsheets import Remark


def forbidden_changes(pending: Pending, user: Any) -> Iterator[Remark]:
    for model, tally in pending.tallies().items():
        for verb, count in (("add", tally.created), ("change", tally.updated)):
            if count and not _may(user, model, verb):
                yield Remark(f"You may not {verb} {model._meta.verbose_name_plural}.")


def _may(user: Any, model: Any, *verbs: str) -> bool:
    names = (get_permission_codename(verb, model._meta) for verb in verbs)
    return any(user.has_perm(f"{model._meta.app_label}.{name}") for name in names)


def may_import(user: Any, kind: type[Kind]) -> bool:
    return _may(user, kind.model, "add", "change")


def may_export(user: Any, kind: type[Kind]) -> bool:
    return all(_may(user, model, "view", "change") for model in (kind.model, *kind.also_shows))
