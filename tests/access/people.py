import base64

from django.contrib.auth.models import Group, User
from django.test import Client

from access.models import Token

PASSWORD = "correct horse battery"


def member(role=None, username=None):
    user = User.objects.create_user(username or role, password=PASSWORD, is_staff=True)
    user.groups.set(Group.objects.filter(name=role))
    return user


def browser_of(user):
    client = Client()
    client.force_login(user)
    return client


def program_of(user, **token):
    return bearing(Token.objects.issue(user, **token)[1])


def bearing(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def basic(username, password=PASSWORD, address="127.0.0.1"):
    credentials = base64.b64encode(f"{username}:{password}".encode()).decode()
    return Client(headers={"Authorization": f"Basic {credentials}"}, REMOTE_ADDR=address)


def code_of(response):
    return response.status_code, response.json()["errors"][0]["code"]
