"""Importing text, and looking at what came of it."""

from network.spreadsheets.formats.read_options import ReadOptions
from network.spreadsheets.importer import ImportChoices, preview_import
from network.spreadsheets.kinds import KINDS

TANKS = """station,name,lat,lon,tank,product,capacity,stock,demand
007,North,43.7,10.4,T1,diesel,20000,9000,2500
007,,,,T2,petrol,15000,8000,1500
008,South,43.3,10.5,T1,diesel,30000,7000,3000
"""


def preview(kind, content, mapping=None, user=None, **options):
    data = content.encode() if isinstance(content, str) else content
    names = options.keys() & ImportChoices.__dataclass_fields__
    choices = ImportChoices(**{name: options.pop(name) for name in names})
    return preview_import(KINDS[kind](), data, mapping or {}, ReadOptions(**options), user, choices)


def load(*arguments, **options):
    made = preview(*arguments, **options)
    made.apply()
    return made


def faults(*arguments, **options):
    return list(map(str, preview(*arguments, **options).faults))


def warnings(*arguments, **options):
    made = preview(*arguments, **options)
    assert not made.faults
    return list(map(str, made.warnings))
