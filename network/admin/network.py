from django.contrib import admin

from network.admin.base import ReadOnlyAdmin, RecordAdmin, SingletonAdmin
from network.models import Network, Product, TravelMatrix


@admin.register(Network)
class NetworkAdmin(SingletonAdmin):
    fields = ["name", "unit", "start_date", "start_time", "detour_factor"]


@admin.register(Product)
class ProductAdmin(RecordAdmin):
    list_display = ["code", "kg_per_unit"]
    search_fields = ["code"]


@admin.register(TravelMatrix)
class TravelMatrixAdmin(ReadOnlyAdmin):
    """A matrix comes with a scenario. Deleting it goes back to straight lines."""

    list_display = ["__str__", "places", "has_driving_times", "updated_at"]
    fields = ["places", "has_driving_times", "updated_at"]

    def places(self, matrix: TravelMatrix) -> int:
        return len(matrix.km)

    @admin.display(boolean=True)
    def has_driving_times(self, matrix: TravelMatrix) -> bool:
        return matrix.minutes is not None
