from access.models import Change
from fuelirp_site.api.filters import FilterSet, Moment, Ordering, Since, Whole


class ChangeFilterSet(FilterSet):
    object_id = Whole()
    updated_since = Since("at")
    before = Moment("at", "lt")
    ordering = Ordering("id", "at")

    class Meta:
        model = Change
        fields = ["username", "via", "action", "kind", "subject"]
