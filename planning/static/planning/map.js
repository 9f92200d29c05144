// The map of one day of a plan. Its trucks have the colours of the timeline beside it.

import { createMap, element, popup, toLatLng } from "../network/maps.js";

const MAX_LABELS = 40;

const panel = document.getElementById("plan-map");
const timeline = document.querySelector(".timeline");
const status = panel.querySelector("[role=status]");

const placeName = ({ code, name }) => (name ? `${code} (${name})` : code);
const tripName = ({ vehicle_name, shift, sequence }) => `${vehicle_name}${shift > 1 ? `, shift ${shift}` : ""}, trip ${sequence}`;
const distance = (km) => `${Math.round(km / panel.dataset.kmPerUnit).toLocaleString("en-GB")} ${panel.dataset.distanceUnit}`;
const timeOfDay = (clock) => `${String(clock.slice(0, 2) % 24).padStart(2, "0")}${clock.slice(2)}`;
const pauseName = (kind, { start, end, place }) => `${kind} ${place ? `at ${place}` : "on the road"}, ${timeOfDay(start)} to ${timeOfDay(end)}`;

async function load() {
  const response = await fetch(panel.dataset.url);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  const plan = await response.json();
  const isFlat = plan.coordinate_unit === "km";
  const locate = (position) => toLatLng(isFlat, position);
  const places = [];
  const trips = [];
  for (const { geometry, properties } of plan.features) {
    if (geometry?.type === "Point") places.push({ ...properties, at: locate(geometry.coordinates) });
    if (geometry?.type === "LineString") trips.push({ ...properties, line: geometry.coordinates.map(locate) });
  }
  const unplaced = plan.features.length - places.length - trips.length;
  return { isFlat, places, trips, unplaced, pendingLegs: plan.pending_legs };
}

function frame(map, { isFlat, places, trips }) {
  const shown = trips.length ? trips.flatMap((trip) => trip.line) : places.map((place) => place.at);
  map.fitBounds(shown, { paddingTopLeft: [48, 24], paddingBottomRight: [56, 32], maxZoom: isFlat ? -2 : 15 });
}

function linkTo(trip) {
  const link = element("a", tripName(trip));
  link.href = timeline.querySelector(`[data-trip="${trip.trip}"]`)?.href ?? "";
  return link;
}

function drawTrips(layer, { places, trips }) {
  const names = new Map(places.map((place) => [place.code, placeName(place)]));
  const colours = new Map([...timeline.querySelectorAll("[data-route]")].map(({ dataset }) => [Number(dataset.route), dataset.colour]));
  for (const trip of trips) {
    const className = `map-trip truck-${colours.get(trip.route) ?? 0}`;
    const stops = trip.stations.map((code, index) => `${index + 1}. ${names.get(code)}`);
    const length = `${distance(trip.km)} from ${names.get(trip.depot)}`;
    const pauses = [...trip.breaks.map((each) => pauseName("Break", each)), ...trip.waits.map((each) => pauseName("Wait", each))];
    const line = L.polyline(trip.line, { className, trip }).addTo(layer).bringToBack();
    line.bindPopup(() => popup(linkTo(trip), [length, ...stops, ...pauses]));
    line.on("popupopen popupclose", ({ type }) => {
      line.getElement()?.classList.toggle("map-chosen", type === "popupopen");
    });
  }
}

// While a truck or a trip is pointed at in the timeline, the others fade.
function followTimeline(layer) {
  function highlight(target) {
    const { trip, route } = target?.closest("[data-trip], [data-route]")?.dataset ?? {};
    layer.eachLayer((line) => {
      const drawn = line.options.trip;
      const isOther = trip ? drawn.trip !== Number(trip) : Boolean(route) && drawn.route !== Number(route);
      line.getElement().classList.toggle("map-faded", isOther);
    });
  }
  for (const type of ["pointerover", "focusin"]) timeline.addEventListener(type, ({ target }) => highlight(target));
  for (const type of ["pointerleave", "focusout"]) timeline.addEventListener(type, () => highlight(null));
}

function drawPlaces(map, { places, trips }) {
  const served = new Set(trips.flatMap((trip) => trip.stations));
  const shortTanks = JSON.parse(panel.querySelector("script").textContent);
  const isCrowded = served.size > MAX_LABELS;
  panel.classList.toggle("map-crowded", isCrowded);
  const labelled = [];
  // Served stations are drawn last, so that they lie on top.
  for (const place of [...places].sort((a, b) => served.has(a.code) - served.has(b.code))) {
    const isDepot = place.kind === "depot";
    const isServed = served.has(place.code);
    const short = shortTanks.filter(([station]) => station === place.code).map(([, tank]) => `${tank} falls short`);
    const dot = isServed ? { className: "map-served", radius: isCrowded ? 3.5 : 5 } : { className: "map-idle", radius: isCrowded ? 2 : 3 };
    const marker = isDepot
      ? L.marker(place.at, { icon: L.divIcon({ className: "map-depot", iconSize: [14, 14] }) })
      : L.circleMarker(place.at, dot);
    const tripLinks = () => trips.filter((trip) => trip.stations.includes(place.code)).map(linkTo);
    marker.bindPopup(() => popup(placeName(place), isDepot ? ["Depot"] : [...short, ...tripLinks()]));
    if (short.length) L.circleMarker(place.at, { className: "map-short", radius: 8, interactive: false }).addTo(map);
    const permanent = isDepot || (isServed && !isCrowded);
    const offset = [isDepot ? 5 : 2, 0];
    marker.bindTooltip(() => element("span", place.code), { permanent, direction: "right", offset });
    marker.addTo(map);
    if (permanent) labelled[isDepot ? "unshift" : "push"](marker);
  }
  hideOverlaps(labelled);
  map.on("moveend", () => hideOverlaps(labelled));
}

// Of two labels that would touch, the earlier is shown.
function hideOverlaps(markers) {
  const labels = markers.map((marker) => marker.getTooltip().getElement());
  const boxes = labels.map((label) => label.firstChild.getBoundingClientRect());
  const shown = [];
  boxes.forEach((box, index) => {
    const touches = (other) => box.left < other.right + 2 && other.left < box.right + 2 && box.top < other.bottom && other.top < box.bottom;
    const isFree = !shown.some(touches);
    labels[index].style.visibility = isFree ? "" : "hidden";
    if (isFree) shown.push(box);
  });
}

function remark({ isFlat, trips, unplaced, pendingLegs }) {
  if (pendingLegs) return "Fetching the roads.";
  if (unplaced) return "Places without a position, and their trips, are not shown.";
  if (trips.every((trip) => trip.follows_roads)) return "";
  if (isFlat || !("hasRouter" in panel.dataset)) return "Straight lines, not roads.";
  return "Straight lines stand for roads that the router did not give.";
}

async function show() {
  let plan = await load();
  if (!plan.places.length) {
    panel.hidden = true;
    return;
  }
  const map = createMap(panel.querySelector(".map"), { isFlat: plan.isFlat, ...panel.dataset });
  frame(map, plan);
  const lines = L.layerGroup().addTo(map);
  followTimeline(lines);
  drawPlaces(map, plan);
  for (;;) {
    drawTrips(lines.clearLayers(), plan);
    status.textContent = remark(plan);
    if (!plan.pendingLegs) return;
    plan = await load(); // each request fetches at least one pending leg, so the loop ends
  }
}

show().catch((error) => {
  status.textContent = `The map could not be loaded. ${error.message}`;
});
