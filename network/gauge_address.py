"""Where a gauge's console is reached, and its checks. No message quotes a security code."""

import ipaddress
import re
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError

USUAL_PORT = 10001
MAX_PORT = 65535

_LABEL = r"(?!-)[A-Za-z0-9_-]{1,63}(?<!-)"
_HOST_NAME = re.compile(rf"({_LABEL}\.)*(?![0-9]+\.?$){_LABEL}\.?")
_SETTING_FUNCTION = re.compile(r"s[0-9a-f]{3}[0-9]{2}", re.IGNORECASE)


@dataclass(frozen=True)
class Address:
    host: str
    port: int = USUAL_PORT
    security_code: str = field(default="", repr=False)


def validate_host(host: str) -> None:
    if not (_HOST_NAME.fullmatch(host) or _is_ip_address(host)):
        message = "Must be a host name or an IP address alone, such as 192.0.2.10."
        raise ValidationError(message, "invalid")


def validate_security_code(code: str) -> None:
    if not re.fullmatch(r"[!-~]{6}", code):
        raise ValidationError("Must be six letters, digits or signs.", "invalid")
    if _SETTING_FUNCTION.fullmatch(code):
        message = "A console that expects no code would take this one for an order to change a"
        raise ValidationError(f"{message} setting. Give the console another code.", "invalid")


def _is_ip_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return "%" not in host  # an IPv6 zone may be any text
