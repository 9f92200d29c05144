from django.urls import URLPattern
from rest_framework.routers import SimpleRouter

router = SimpleRouter()
paths: list[URLPattern] = []
