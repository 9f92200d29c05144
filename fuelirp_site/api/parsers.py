from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from solver.engine import DocumentError
from solver.engine.documents.parsing import decode_json


class JsonParser(JSONParser):
    """Reads a body as a scenario file is read, so that faults get the same words."""

    def parse(self, stream: IO[Any], *args: Any, **kwargs: Any) -> Any:
        try:
            return decode_json(stream.read())
        except DocumentError as error:
            raise ParseError(str(error)) from None
