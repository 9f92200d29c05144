"""An import or export needs the permissions that the same work would need in the admin."""

from collections.abc import Iterator
from typing import Any

from access.rights import may
from network.exchange.changes import Pending
from network.exchange.kinds import Kind
from network.spreadsheets import Remark


def forbidden_changes(pending: Pending, user: Any) -> Iterator[Remark]:
    for model, tally in pending.tallies().items():
        for verb, count in (("add", tally.created), ("change", tally.updated)):
            if count and not may(user, model, verb):
                yield Remark(f"You may not {verb} {model._meta.verbose_name_plural}.")


def may_import(user: Any, kind: type[Kind]) -> bool:
    return may(user, kind.model, "add") or may(user, kind.model, "change")


def may_export(user: Any, kind: type[Kind]) -> bool:
    return all(may(user, model, "view") for model in (kind.model, *kind.also_shows))
