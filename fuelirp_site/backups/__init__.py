"""Back up and restore the embedded database while it is in use."""
