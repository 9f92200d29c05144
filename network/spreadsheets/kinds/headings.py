"""Headings that several sheet kinds share, the most certain first."""

CODE = "code, id, no, number, nr, ref, reference, codice, codigo, nummer"
NAME = "name, nome, nombre, nom, naam, bezeichnung"
STATION_CODE = (
    "station code, station id, station no, station number, site code, site id, site no,"
    " site number, codice impianto, id impianto, id station, id site"
)
STATION = "station, site, impianto, tankstelle, estacion"
STATION_LOCATION = "station location, tank location, location code, location id, location"
STATION_NAME = "station name, site name, nome impianto"
TANK = "tank code, tank id, tank no, tank number, tank, serbatoio, cuve, tanque"
PRODUCT = (
    "product code, product, grade, fuel, fuel type, fuel grade, product name, prodotto, produkt,"
    " produit, producto"
)
DEPOT = "depot code, depot id, depot, home depot, terminal, deposito"
LATITUDE = "lat, latitude, latitudine, latitud, breite, breitengrad, gps lat, gps latitude"
LONGITUDE = (
    "lon, longitude, lng, long, longitudine, longitud, langengrad, lange, gps lon, gps longitude"
)
POSITION = "position, coordinates, gps, lat lon, lat long, lat lng"
WINDOW_START = "window start, window from, unloading from, delivery from, opens, open from"
WINDOW_END = "window end, window to, unloading until, delivery until, delivery to, closes"
WINDOW = "window, delivery window, time window, delivery hours"
CLOSED_ON = "closed on, closed, closed days, no deliveries on"
SERVICE = "service minutes, service time, minutes for a stop, unloading time"
TRAILER_ACCESS = "trailer access, trailer allowed, trailer ok"
DATE = "date, day, data, datum, fecha"
TIME = "time, hour, ora, uhrzeit, zeit, heure, hora"
TIMESTAMP = "timestamp, date time, date and time, data ora"
TICKET = (
    "ticket, ticket no, ticket number, ticket id, bill of lading, bol, bol no, bol number, docket,"
    " delivery note, delivery no, delivery number, delivery id, invoice no, invoice number,"
    " invoice id, invoice, ddt, lieferschein"
)
QUANTITY = (
    "quantity, qty, volume, litres, liters, gallons, tonnes, quantita, litri, menge, cantidad"
)
