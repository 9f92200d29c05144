"""What the admin's first page says, one question to a module."""
