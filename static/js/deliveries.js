// Keeps a list of deliveries up to date for as long as one of them waits.
const LONGEST_PAUSE = 15000;
const list = document.getElementById("deliveries");

async function refresh() {
  const response = await fetch(location.href);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("deliveries");
  if (!fresh) return;
  for (const open of list.querySelectorAll("details[open]")) {
    page.getElementById(open.id)?.toggleAttribute("open", true);
  }
  list.toggleAttribute("data-busy", fresh.hasAttribute("data-busy"));
  if (fresh.innerHTML === list.innerHTML) return;
  const focused = document.activeElement.id;
  list.replaceChildren(...fresh.childNodes);
  document.getElementById(focused)?.focus();
}

for (let pause = 500; list.hasAttribute("data-busy"); pause = Math.min(pause * 1.5, LONGEST_PAUSE)) {
  await new Promise((resolve) => setTimeout(resolve, pause));
  // While the desk is away, what is shown stays, and the next round asks again.
  await refresh().catch(() => {});
}
