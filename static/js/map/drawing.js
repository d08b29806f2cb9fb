// Draw a polygon or a circle, by clicks or, with Enter, at the cross in the middle of the map.
import { closed, cornersAround, toPosition } from "./geometry.js";

// A click this near the first or the last corner ends the polygon.
const SNAP_PIXELS = 10;

export function startDrawing(editor) {
  const { map, root, words } = editor;
  const buttons = root.querySelectorAll("[data-draw]");
  const trace = L.layerGroup().addTo(map);
  let tool = null;
  let corners = [];

  function choose(wanted) {
    [tool, corners] = [wanted, []];
    root.classList.toggle("is-drawing", Boolean(tool));
    for (const button of buttons) button.setAttribute("aria-pressed", button.dataset.draw === tool);
    editor.edit(null);
    editor.say(tool ? words[tool] : "");
    preview();
    if (tool) map.doubleClickZoom.disable();
    // Not at once: the click that ended the drawing may be the first of two.
    else setTimeout(() => tool || map.doubleClickZoom.enable(), 500);
  }

  const radiusKm = (edge) => Math.max(0.1, Number((corners[0].distanceTo(edge) / 1000).toPrecision(2)));
  const isNear = (a, b) => b && map.project(a).distanceTo(map.project(b)) < SNAP_PIXELS;

  function preview(pointer) {
    const options = { pane: "outlines", interactive: false };
    let line = pointer ? [...corners, pointer] : corners;
    if (tool === "circle" && corners.length && pointer) {
      line = cornersAround(corners[0], radiusKm(pointer));
      editor.say(words.radius.replace("{km}", radiusKm(pointer).toLocaleString(document.documentElement.lang)));
    }
    trace.clearLayers();
    if (line.length > 1) L.polygon(line, { ...options, className: "map-shape is-trace" }).addTo(trace);
    corners.forEach((corner, position) => {
      L.circleMarker(corner, { ...options, className: "map-trace-corner", radius: position ? 4 : 7 }).addTo(trace);
    });
    editor.part("finish").hidden = tool !== "polygon" || corners.length < 3;
  }

  function finish(ring) {
    choose(null);
    editor.selection.addDrawn([{ type: "Polygon", coordinates: [closed(ring.map(toPosition))] }]);
  }

  function finishPolygon() {
    finish(corners);
    editor.edit(editor.selection.drawn.length - 1);
  }

  function place(point) {
    if (isNear(point, corners[0]) || isNear(point, corners.at(-1))) {
      if (corners.length >= 3) finishPolygon();
    } else if (tool === "circle" && corners.length) {
      finish(cornersAround(corners[0], radiusKm(point)));
    } else {
      corners.push(point);
      preview();
    }
  }

  for (const button of buttons) {
    button.addEventListener("click", () => {
      choose(tool === button.dataset.draw ? null : button.dataset.draw);
      if (tool) map.getContainer().focus({ preventScroll: true });
    });
  }
  editor.part("finish").addEventListener("click", finishPolygon);
  // Going on to the form ends the polygon, which would otherwise be left out without a word.
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => {
      if (corners.length >= 3 && !event.composedPath().includes(root)) finishPolygon();
    });
  }
  map.on("click", ({ latlng }) => (tool ? place(latlng) : editor.edit(null)));
  map.on("mousemove", ({ latlng }) => tool && preview(latlng));
  map.on("moveend", () => tool && map.getContainer().matches(":focus-visible") && preview(map.getCenter()));
  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !event.target.closest("dialog")) choose(null);
    if (!tool || event.target !== map.getContainer()) return;
    if (event.key === "Enter") place(map.getCenter());
    if (event.key === "Backspace" && corners.pop()) preview();
  });
}
