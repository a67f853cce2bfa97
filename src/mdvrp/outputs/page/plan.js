"use strict";
// Users' text reaches the page only through textContent.
const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#B3549B", "#B07800", "#2A8FBD", "#555555", "#8C6D31", "#5E3C99", "#A50F15", "#6B8600", "#D6336C"];
const MOST_BADGES = 150;
const colourOf = (route) => COLOURS[(route.number - 1) % COLOURS.length];
const byId = (id) => document.getElementById(id);
const pointsOf = (route) => route.places.map((place) => plan.places[place].at);

function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function badge(text, route) {
  const made = element("span", "badge", text);
  made.style.background = colourOf(route);
  return made;
}

function clock(time) {
  if (!plan.hours) return String(Number(time.toPrecision(5)));
  const minutes = Math.round(time * 60);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function describe(place, ...more) {
  const lines = [place.name, place.address, place.window && `Window ${place.window}`, place.demand && `Deliver ${place.demand}`,
    place.pickup && `Pick up ${place.pickup}`, place.notes, ...more];
  return element("div", "", element("b", "", place.id), ...lines.filter(Boolean).map((line) => element("div", "", line)));
}

const map = L.map("map", { crs: plan.geographic ? L.CRS.EPSG3857 : L.CRS.Simple, minZoom: plan.geographic ? 0 : -5, maxZoom: 19, zoomSnap: 0.25, preferCanvas: true });
const everywhere = L.latLngBounds(plan.places.map((place) => place.at));
const marks = L.layerGroup().addTo(map);
const icon = (html, className, size) => L.divIcon({ html, className, iconSize: [size, size] });
const fit = (bounds) => map.fitBounds(bounds, { padding: [25, 25], maxZoom: plan.geographic ? 16 : 5, animate: false });
let picked = null;
fit(everywhere);

const drawn = plan.routes.map((route) => {
  const color = colourOf(route);
  const line = L.polyline(pointsOf(route), { color, weight: 2.5 });
  const dots = route.places.slice(1, -1).map((place) =>
    L.circleMarker(plan.places[place].at, { color, radius: 3, weight: 1, fillOpacity: 1 }).bindTooltip(() => describe(plan.places[place], `Route ${route.number}`)));
  const button = element("button", "", badge(route.number, route), route.vehicle, element("small", "", route.facts), element("small", "", route.load));
  button.onclick = () => pick(picked === route ? null : route);
  byId("routes").append(button);
  return { route, button, layer: L.featureGroup([line, ...dots]).on("click", () => pick(route)).addTo(map) };
});
for (const depot of plan.places.slice(plan.customers)) {
  L.marker(depot.at, { icon: icon("", "depot", 12), zIndexOffset: 500 }).addTo(map)
    .bindTooltip(element("b", "", depot.id), { permanent: plan.places.length - plan.customers <= 20, direction: "right", offset: [2, 0], className: "depot-name" });
}
for (const [number, why] of plan.unserved) {
  const place = plan.places[number];
  L.marker(place.at, { icon: icon("×", "cross", 16) }).bindTooltip(() => describe(place, `Unserved: ${why}`)).addTo(map);
  byId("unserved").append(element("li", "", element("b", "", [place.id, place.name].filter(Boolean).join(" ")), `: ${why}`));
}

function addArrow(route, from, to) {
  const [start, end] = [map.project(from), map.project(to)];
  if (start.distanceTo(end) < 36) return;
  const head = element("div");
  head.style.cssText = `background: ${colourOf(route)}; transform: rotate(${Math.atan2(end.y - start.y, end.x - start.x)}rad)`;
  L.marker(map.unproject(start.add(end).divideBy(2)), { icon: icon(head, "arrow", 12), interactive: false, keyboard: false }).addTo(marks);
}

// All routes show their numbers, and a picked one its stops. Orders at one address share a badge.
function drawMarks() {
  marks.clearLayers();
  for (const route of picked ? [picked] : plan.routes.slice(0, MOST_BADGES)) {
    const points = pointsOf(route);
    points.slice(1).forEach((point, leg) => (picked || leg === 0 || leg === points.length - 2) && addArrow(route, points[leg], point));
    if (!picked) L.marker(points[points.length >> 1], { icon: icon(badge(route.number, route), "", 20) }).on("click", () => pick(route)).addTo(marks);
  }
  const addresses = new Map();
  picked?.places.slice(1, -1).forEach((place, index) => {
    const key = String(plan.places[place].at);
    addresses.set(key, [...(addresses.get(key) ?? []), index + 1]);
  });
  for (const stops of addresses.values()) {
    const places = stops.map((stop) => plan.places[picked.places[stop]]);
    L.marker(places[0].at, { icon: icon(badge(stops.join(","), picked), "stop", 20) }).addTo(marks)
      .bindTooltip(() => element("div", "", ...places.map((place) => describe(place))));
  }
}

class Axis {
  constructor(routes) {
    const first = routes.reduce((least, route) => Math.min(least, route.times[0][0]), Infinity);
    const last = routes.reduce((most, route) => Math.max(most, route.times.at(-1)[0]), -Infinity);
    const rough = (last - first || 1) / 6, power = 10 ** Math.floor(Math.log10(rough));
    const steps = plan.hours ? [0.25, 0.5, 1, 2, 4] : [1, 2, 5, 10].map((each) => each * power);
    const step = steps.find((each) => each >= rough) ?? Math.ceil(rough);
    this.from = Math.floor(first / step) * step;
    this.ticks = Array.from({ length: Math.max(Math.ceil((last - this.from) / step), 1) + 1 }, (_, index) => this.from + index * step);
  }

  share(time) {
    return 100 * Math.min(Math.max((time - this.from) / (this.ticks.at(-1) - this.from), 0), 1);
  }

  at(made, from, to = from) {
    made.style.left = `${this.share(from)}%`;
    if (to > from) made.style.width = `${this.share(to) - this.share(from)}%`;
    return made;
  }

  bar(kind, from, to, title = `${kind} ${clock(from)}–${clock(to)}`) {
    return to > from ? [Object.assign(this.at(element("i", kind), from, to), { title })] : [];
  }

  stop(route, stop) {
    const [arrives, starts, leaves] = route.times[stop];
    return [...this.bar("driving", route.times[stop - 1]?.[2] ?? arrives, arrives), ...this.bar("waiting", arrives, starts), ...this.bar("service", starts, leaves)];
  }

  track(bars) {
    return plan.timed ? element("td", "track", element("div", "", ...this.ticks.map((tick) => this.at(element("i", "tick"), tick)), ...bars)) : "";
  }

  head() {
    return plan.timed ? element("th", "track", element("div", "", ...this.ticks.map((tick) => this.at(element("span", "", clock(tick)), tick)))) : "";
  }
}

function drawTimeline() {
  const axis = new Axis(picked ? [picked] : plan.routes);
  const row = (tag, cells, track) => element("tr", "", ...cells.map((cell) => element(tag, "", cell ?? "")), track);
  const timed = (text) => (plan.timed ? text : "");
  const routeRow = (route) => Object.assign(
    row("td", [element("span", "", badge(route.number, route), route.vehicle), timed(clock(route.times[0][0])), timed(clock(route.times.at(-1)[0]))],
      axis.track(route.times.flatMap((_, stop) => axis.stop(route, stop)))),
    { className: "route", onclick: () => pick(route) });
  const stopRow = (number, stop) => {
    const place = plan.places[number];
    const open = place.window ? axis.bar("window", place.opens, place.closes ?? axis.ticks.at(-1), `window ${place.window}`) : [];
    return row("td", [number < plan.customers ? badge(stop, picked) : "Depot", place.id, [place.name, place.address].filter(Boolean).join(", "),
      timed(clock(picked.times[stop][1])), place.window], axis.track([...open, ...axis.stop(picked, stop)]));
  };
  const titles = picked ? ["Stop", "Order", "", timed("Starts"), picked.places.some((place) => plan.places[place].window) ? "Window" : ""] : ["Route", timed("Leaves"), timed("Returns")];
  byId("subject").textContent = picked ? `Route ${picked.number}: ${picked.vehicle}` : "All routes";
  byId("timeline").replaceChildren(row("th", titles, axis.head()), ...(picked ? picked.places.map(stopRow) : plan.routes.map(routeRow)));
}

function pick(route) {
  picked = route;
  for (const each of drawn) {
    const opacity = route && each.route !== route ? 0.15 : 1;
    each.layer.setStyle({ opacity, fillOpacity: opacity });
    each.button.setAttribute("aria-pressed", each.route === route);
  }
  fit(route ? pointsOf(route) : everywhere);
  drawMarks();
  if (plan.routes.length) drawTimeline();
}

const streets = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { opacity: 0.6, maxZoom: 19, attribution: '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors' });
byId("streets")?.addEventListener("change", (event) => (event.target.checked ? streets.addTo(map) : streets.remove()));
byId("all").onclick = () => pick(null);
map.on("zoomend", drawMarks);
pick(null);
