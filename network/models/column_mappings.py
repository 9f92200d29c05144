"""The columns that a user chose for a spreadsheet's fields."""

from django.db import models


class ColumnMapping(models.Model):
    """The mapping of the last import of one kind of file with one set of headings."""

    kind = models.CharField(max_length=50)
    headings = models.CharField(max_length=64, help_text="A hash of the file's headings.")
    columns = models.JSONField(help_text='By field, its heading, or "" if it is left out.')

    class Meta:
        default_permissions = ()  # it comes with the permission to import
        constraints = [
            models.UniqueConstraint(fields=["kind", "headings"], name="columnmapping_once")
        ]

    def __str__(self) -> str:
        return f"Columns of {self.kind}"
