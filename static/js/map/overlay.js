// Draws a FeatureCollection whose features say how they look: style, colour, label and url.
import { textElement } from "./base.js";
import { polygonsOf, toLatLngs } from "./geometry.js";

export const COLOURS = ["green", "yellow", "orange", "red"];
const PANE_BY_STYLE = { context: "context", outgoing: "outlines", added: "outlines", removed: "outlines" };

export function createOverlay(root, map, { interactive }) {
  const group = L.featureGroup().addTo(map);
  return {
    bounds: () => group.getBounds(),
    show(collection) {
      const features = (collection?.features ?? []).filter((feature) => feature.geometry);
      group.clearLayers();
      // The gravest colour goes on top.
      for (const feature of features.sort((a, b) => COLOURS.indexOf(colourOf(a)) - COLOURS.indexOf(colourOf(b)))) {
        group.addLayer(layerOf(map, feature, interactive));
      }
      for (const entry of root.querySelectorAll(".map-legend [data-style]")) {
        entry.hidden = !features.some((feature) => styleOf(feature) === entry.dataset.style);
      }
    },
  };
}

const styleOf = (feature) => feature.properties?.style ?? "chosen";
const colourOf = (feature) => (feature.properties?.colour ?? "").toLowerCase();

function layerOf(map, feature, interactive) {
  const { geometry } = feature;
  const { label, url } = feature.properties ?? {};
  const options = {
    className: `map-shape is-${styleOf(feature)} ${colourOf(feature)}`,
    interactive: interactive && Boolean(label || url),
  };
  let layer;
  if (geometry.type === "Point") {
    const [[[place]]] = toLatLngs(map, [[[geometry.coordinates]]]);
    layer = L.circleMarker(place, { ...options, pane: "outlines", radius: styleOf(feature) === "fault" ? 13 : 6 });
  } else {
    const pane = PANE_BY_STYLE[styleOf(feature)] ?? "chosen";
    layer = L.polygon(toLatLngs(map, polygonsOf(geometry)), { ...options, pane, smoothFactor: 0.5 });
  }
  if (label) layer.bindTooltip(textElement(label), { sticky: true });
  if (url && /^(\/|https?:)/.test(url)) layer.on("click", () => location.assign(url));
  return layer;
}
