from django import template

from network.models import RoadSettings

register = template.Library()


@register.simple_tag
def road_settings() -> RoadSettings:
    return RoadSettings.load()
