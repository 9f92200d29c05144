"""Tell people and other systems of trouble, by e-mail and by webhook."""
