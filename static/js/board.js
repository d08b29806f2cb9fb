// Keeps the map and the tab's title in step with the lists, which htmx refreshes.
const title = document.title;
const stale = document.getElementById("stale");

function showWaiting() {
  const waiting = Number(document.getElementById("lists").dataset.waiting);
  document.title = waiting ? `(${waiting}) ${title}` : title;
}

document.body.addEventListener("htmx:afterSettle", () => {
  const detail = JSON.parse(document.getElementById("board-map").textContent);
  document.querySelector(".map").dispatchEvent(new CustomEvent("map:show", { detail }));
  showWaiting();
});

document.body.addEventListener("htmx:afterRequest", (event) => {
  stale.hidden = Boolean(event.detail.successful);
});

showWaiting();
