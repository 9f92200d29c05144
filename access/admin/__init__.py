from access.admin import accounts, changes, logins, tokens  # noqa: F401
