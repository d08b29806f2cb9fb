import { field, form } from "./form.js";
import { checking, offerFor, showOffers } from "./live.js";
import { autosave, edited, isSaved, restore } from "./saving.js";

function changed(atOnce) {
  edited();
  showOffers();
  if (atOnce) checking.now();
  else checking.soon();
}

form.addEventListener("input", ({ target }) => {
  if (target.name && target.form === form) changed(!target.matches("[type=text], textarea"));
});

// A time is rewritten in full once it is no longer being typed.
form.addEventListener("focusout", ({ target }) => {
  if (target.matches(".time input, .ends-at input")) checking.now();
});

form.addEventListener("click", (event) => {
  const control = event.target.closest("[data-set], [data-offer], [data-go]");
  if (!control) return;
  const { set, offer, go } = control.dataset;
  if (go) {
    event.preventDefault();
    goTo(go);
    return;
  }
  const input = field(set ?? offer);
  if (offer) {
    input.value = offerFor(offer);
    input.focus();
  } else {
    input.value = ("append" in control.dataset ? input.value : "") + control.value;
  }
  changed(true);
});

function goTo(name) {
  const place = name === "selection" ? ".editor-side" : `#field-${CSS.escape(name)}`;
  form.querySelector(place).querySelector("input:not([type=hidden], :disabled), textarea, select")?.focus();
}

// Leaving by any button waits for the save, so that the page that follows knows this revision.
let isLeaving = false;
document.addEventListener("submit", async (event) => {
  if (isLeaving) {
    event.preventDefault();
  } else if (isSaved()) {
    isLeaving = true;
  } else {
    event.preventDefault();
    const { target, submitter } = event;
    // A timer, since a form cannot be submitted again from within its own submit event.
    if (await autosave.now()) setTimeout(() => target.requestSubmit(submitter));
  }
});

addEventListener("pageshow", (event) => {
  if (event.persisted) location.reload();
});

addEventListener("load", () => {
  if (restore()) checking.now();
  else if (location.search === "?checked") goTo(form.querySelector("[data-go]")?.dataset.go ?? "selection");
});
