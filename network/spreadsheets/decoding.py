"""From a CSV file's bytes to its text."""

import codecs
import re

from network.spreadsheets.code_pages import decode_code_page
from network.spreadsheets.options import named
from network.spreadsheets.remarks import Remark, SpreadsheetError, quoted

_MARKS = {  # UTF-32's begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password",
    rb"%PDF": "a PDF document",
    rb"\x1f\x8b": "a gzip archive",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)": "a web page or XML",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"': "JSON",
}


def wrong_format(what: str) -> SpreadsheetError:
    return SpreadsheetError(f"The file is {what}. Save the table as xlsx or CSV.")


def decode(data: bytes, encoding: str, warnings: list[Remark]) -> str:
    for start, what in _OTHER_FORMATS.items():
        if re.match(start, data[:200]):
            raise wrong_format(what)
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if encoding := marked or encoding or _unmarked_utf16(data):
        text = _decode_as(data, encoding)
    elif b"\0" in data.rstrip(b"\0"):
        raise wrong_format("not text")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = decode_code_page(data, warnings)
    return text.lstrip("\ufeff").rstrip("\0\x1a")  # DOS ends a file with Ctrl-Z


def _unmarked_utf16(data: bytes) -> str:
    """Digits and separators have a zero byte each, always on the same side."""
    sample = data[:4000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= len(sample) / 8 or min(even, odd) > max(even, odd) / 4:
        return ""
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let half of a surrogate pair through
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"This is not {encoding} text. Save the file again, or see {named('encoding')}."
        raise SpreadsheetError([Remark(message, line)]) from None
    except (LookupError, ValueError):
        raise SpreadsheetError(
            f"{quoted(encoding)} is no encoding. Give {named('encoding')} as utf-8 or cp1250, say."
        ) from None
    return text
