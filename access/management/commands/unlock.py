from typing import Any

from django.contrib.auth.models import User

from access.lockout import unlock
from access.management.base import AccountCommand


class Command(AccountCommand):
    help = "End a user's lock-out."

    def handle_user(self, user: User, arguments: dict[str, Any]) -> None:
        count = unlock(user.username)
        self.stdout.write(f"{user} may log in. Failed logins forgotten: {count}.")
