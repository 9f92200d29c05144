// The map of one day of a plan. Leaflet takes a string for HTML, so it is given only elements.

const COLOURS = 8; // as in map.css
const MOST_LABELS = 40;

const panel = document.getElementById("plan-map");
const status = panel.querySelector("[role=status]");

function element(tag, ...content) {
  const node = document.createElement(tag);
  node.append(...content);
  return node;
}

function popup(title, lines) {
  return element("div", element("b", title), ...lines.map((line) => element("div", line)));
}

const placeName = ({ code, name }) => (name ? `${code} (${name})` : code);
const tripName = ({ vehicle_name, sequence }) => `${vehicle_name}, trip ${sequence}`;

async function load() {
  const response = await fetch(panel.dataset.url);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  const plan = await response.json();
  const isFlat = plan.coordinate_unit === "km";
  // A flat map counts in metres, as Leaflet's scale bar does.
  const toLatLng = ([x, y]) => (isFlat ? [y * 1000, x * 1000] : [y, x]);
  const places = [];
  const trips = [];
  for (const { geometry, properties } of plan.features) {
    if (geometry?.type === "Point") places.push({ ...properties, at: toLatLng(geometry.coordinates) });
    if (geometry?.type === "LineString") trips.push({ ...properties, line: geometry.coordinates.map(toLatLng) });
  }
  const unplaced = plan.features.length - places.length - trips.length;
  return { isFlat, places, trips, unplaced, pendingLegs: plan.pending_legs };
}

function createMap({ isFlat, places, trips }) {
  const { tileUrl, tileAttribution } = panel.dataset;
  const space = isFlat ? { crs: L.CRS.Simple, minZoom: -24, maxZoom: 0 } : { maxZoom: 18 };
  const map = L.map(panel.querySelector(".map"), { ...space, zoomSnap: 0.25, scrollWheelZoom: false });
  map.attributionControl.setPrefix(false);
  // Until the map is chosen, the wheel scrolls the page.
  map.on("focus", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  L.control.scale({ imperial: false }).addTo(map);
  if (tileUrl && !isFlat) {
    const attribution = element("span", tileAttribution).innerHTML;
    // Tile servers want to know which site asks, and Django's own policy would not tell them.
    L.tileLayer(tileUrl, { attribution, referrerPolicy: "strict-origin" }).addTo(map);
  }
  const shown = trips.length ? trips.flatMap((trip) => trip.line) : places.map((place) => place.at);
  return map.fitBounds(shown, { padding: [32, 32], maxZoom: isFlat ? -2 : 15 });
}

function drawTrips(layer, { places, trips }) {
  const names = new Map(places.map((place) => [place.code, placeName(place)]));
  const routes = [...new Set(trips.map((trip) => trip.route))];
  for (const trip of trips) {
    const className = `map-trip map-colour-${routes.indexOf(trip.route) % COLOURS}`;
    const stops = trip.stations.map((code, index) => `${index + 1}. ${names.get(code)}`);
    const length = `${Math.round(trip.km).toLocaleString("en-GB")} km from ${names.get(trip.depot)}`;
    const line = L.polyline(trip.line, { className }).addTo(layer).bringToBack();
    line.bindPopup(() => popup(tripName(trip), [length, ...stops]));
    line.on("popupopen popupclose", ({ type }) => {
      line.getElement()?.classList.toggle("map-chosen", type === "popupopen");
    });
  }
}

function drawPlaces(map, { places, trips }) {
  const served = new Set(trips.flatMap((trip) => trip.stations));
  // The served ones come last, to lie on top.
  for (const place of [...places].sort((a, b) => served.has(a.code) - served.has(b.code))) {
    const isDepot = place.kind === "depot";
    const isServed = served.has(place.code);
    const dot = isServed ? { className: "map-served", radius: 5 } : { className: "map-idle", radius: 3 };
    const marker = isDepot
      ? L.marker(place.at, { icon: L.divIcon({ className: "map-depot", iconSize: [14, 14] }) })
      : L.circleMarker(place.at, dot);
    const calls = () => trips.filter((trip) => trip.stations.includes(place.code)).map(tripName);
    marker.bindPopup(() => popup(placeName(place), isDepot ? ["Depot"] : calls()));
    const permanent = isDepot || (isServed && served.size <= MOST_LABELS);
    const offset = [isDepot ? 5 : 2, 0];
    marker.bindTooltip(element("span", place.code), { permanent, direction: "right", offset });
    marker.addTo(map);
  }
}

function remark({ isFlat, trips, unplaced, pendingLegs }) {
  if (pendingLegs) return "Fetching the roads.";
  if (unplaced) return "Places without a position, and their trips, are not shown.";
  if (trips.every((trip) => trip.follows_roads)) return "";
  if (isFlat || !("hasRouter" in panel.dataset)) return "Drawn as straight lines.";
  return "Straight lines stand for roads that the router did not give.";
}

async function show() {
  let plan = await load();
  if (!plan.places.length) {
    panel.hidden = true;
    return;
  }
  const map = createMap(plan);
  const lines = L.layerGroup().addTo(map);
  drawPlaces(map, plan);
  for (;;) {
    drawTrips(lines.clearLayers(), plan);
    status.textContent = remark(plan);
    if (!plan.pendingLegs) return;
    plan = await load(); // each answer with legs pending has brought some, so this ends
  }
}

show().catch((error) => {
  status.textContent = `The map could not be loaded. ${error.message}`;
});
