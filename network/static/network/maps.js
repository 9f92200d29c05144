// What all maps share. Leaflet treats strings as HTML, so it is given only elements.

export function element(tag, ...content) {
  const node = document.createElement(tag);
  node.append(...content);
  return node;
}

export function popup(title, lines) {
  return element("div", element("b", title), ...lines.map((line) => element("div", line)));
}

// A flat map counts in metres, as Leaflet's scale bar does.
export const toLatLng = (isFlat, [x, y]) => (isFlat ? [y * 1000, x * 1000] : [y, x]);

export function createMap(container, { isFlat, tileUrl, tileAttribution, distanceUnit }) {
  const space = isFlat ? { crs: L.CRS.Simple, minZoom: -24, maxZoom: 0 } : { maxZoom: 18 };
  const map = L.map(container, { ...space, zoomSnap: 0.25, scrollWheelZoom: false });
  map.attributionControl.setPrefix(false);
  // Until the map has the focus, the wheel scrolls the page.
  map.on("focus", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  L.control.scale({ imperial: distanceUnit === "mi", metric: distanceUnit !== "mi" }).addTo(map);
  if (tileUrl && !isFlat) {
    const attribution = element("span", tileAttribution).innerHTML;
    // Tile servers require a Referer header, which Django's referrer policy would leave out.
    L.tileLayer(tileUrl, { attribution, referrerPolicy: "strict-origin" }).addTo(map);
  }
  return map;
}
