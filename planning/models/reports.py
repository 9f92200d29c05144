"""What gives the operations report a page in the admin, and a permission of its own."""

from planning.models.consignments import Consignment


class OperationsReport(Consignment):
    """It has no rows of its own: `planning.reports.operations` works the report out on request."""

    class Meta:
        proxy = True
        default_permissions = ("view",)
        verbose_name_plural = "operations report"
