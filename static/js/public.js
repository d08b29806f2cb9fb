// The start page's map, "what applies here?" by click, and keeping an open page up to date.
const REFRESH_MILLISECONDS = 60_000;

const overview = document.querySelector(".overview");
const map = overview.querySelector(".map");
const locateButton = document.getElementById("locate");
let latestRequest = 0;

const placeIn = (page) => JSON.parse(page.querySelector(".map script").textContent).features;

async function get(url) {
  const response = await fetch(url, { cache: "no-cache" });
  if (!response.ok) throw new Error(response.statusText);
  return response.text();
}

const getPage = async (url) => new DOMParser().parseFromString(await get(url), "text/html");

async function getWarnings() {
  const { features } = JSON.parse(await get(overview.dataset.warnings));
  return features.map(({ geometry, properties }) => ({
    geometry,
    properties: { style: "warning", colour: properties.riskMatrixColor, label: `${properties.eventAwarenessName}, ${properties.area}` },
  }));
}

// Only what differs is replaced, so that a refresh takes no one's focus.
function follow(page) {
  document.title = page.title;
  for (const part of document.querySelectorAll("[data-follows]")) {
    const fresh = page.getElementById(part.id);
    if (!part.isEqualNode(fresh)) part.replaceChildren(...fresh.childNodes);
  }
}

async function show(pageToCome) {
  const request = ++latestRequest;
  const answers = await Promise.all([pageToCome, getWarnings()]).catch(() => null);
  if (request !== latestRequest) return;
  document.getElementById("offline").hidden = Boolean(answers);
  if (!answers) return;
  const [page, warnings] = answers;
  follow(page);
  map.dispatchEvent(new CustomEvent("map:show", { detail: { features: [...warnings, ...placeIn(page)] } }));
}

const refresh = () => document.hidden || show(getPage(location.href));

function askAbout(lat, lon) {
  document.getElementById("no-position").hidden = true;
  const query = new URLSearchParams({ lat: lat.toFixed(4), lon: lon.toFixed(4), lang: document.documentElement.lang });
  history.pushState(null, "", `?${query}`);
  show(getPage(location.href));
}

map.addEventListener("map:click", ({ detail }) => askAbout(detail.lat, detail.lon));
locateButton.hidden = !(isSecureContext && navigator.geolocation);
locateButton.addEventListener("click", () =>
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => askAbout(coords.latitude, coords.longitude),
    () => (document.getElementById("no-position").hidden = false),
    { timeout: 15_000 },
  ),
);
addEventListener("popstate", refresh);
document.addEventListener("visibilitychange", refresh);
setInterval(refresh, REFRESH_MILLISECONDS);
show(document);
