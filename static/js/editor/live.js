// Shows what the desk makes of the form: findings, suggestions, preview and outline.
import { field, form, paced, post, values } from "./form.js";

const json = (id) => JSON.parse(document.getElementById(id).textContent);
const inForce = json("in-force").features;
const TIMES = ["onset", "expires", "ends_at"];
let state = json("live-state");

function fill(sent) {
  const suggested = { ...state.suggested };
  const earlier = JSON.parse(sent.suggested);
  // "+6h" counts from the onset, so an answer about an earlier onset must fill no time.
  const timesMoved = TIMES.some((name) => name in sent && field(name).value !== sent[name]);
  for (const [name, value] of Object.entries(state.fills)) {
    const input = field(name);
    const isUnsettled = TIMES.includes(name) && (timesMoved || input === document.activeElement);
    if (input.value === sent[name] && !isUnsettled) input.value = value;
    else if (name in suggested) suggested[name] = earlier[name] ?? "";
  }
  field("suggested").value = JSON.stringify(suggested);
}

export const offerFor = (name) => state.placeholders[name] ?? state.suggested[name];

export function showOffers() {
  for (const button of form.querySelectorAll("[data-offer]")) {
    button.hidden = Boolean(field(button.dataset.offer).value) || !offerFor(button.dataset.offer);
  }
}

function show() {
  for (const [name, text] of Object.entries(state.placeholders)) {
    field(name)?.setAttribute("placeholder", text);
  }
  const faulty = form.classList.contains("checked") ? ".error, .gap" : ".error";
  for (const notes of form.querySelectorAll(".notes")) {
    const input = document.getElementById(notes.id.replace("notes-", "id_"));
    input?.setAttribute("aria-invalid", Boolean(notes.querySelector(faulty)));
    input?.setAttribute("aria-describedby", notes.id);
  }
  showOffers();
  const detail = { ...state.map, features: [...inForce, ...state.map.features] };
  form.querySelector(".map").dispatchEvent(new CustomEvent("map:show", { detail }));
}

async function check() {
  const sent = values();
  let answer;
  try {
    answer = await (await post(form.dataset.check, sent)).text();
  } catch {
    return; // Saving fails too, and says why.
  }
  for (const fresh of [...new DOMParser().parseFromString(answer, "text/html").body.children]) {
    const stale = document.getElementById(fresh.id);
    if (stale && stale.innerHTML !== fresh.innerHTML) stale.replaceChildren(...fresh.childNodes);
  }
  state = json("live-state");
  fill(sent);
  show();
}

export const checking = paced(check, 300);

if (document.readyState === "complete") show();
else addEventListener("load", show);
