// Saves the draft by itself, and keeps what is unsaved in the browser until the desk has it.
import { forget, keep, recall } from "./backup.js";
import { field, form, paced, post, values } from "./form.js";

const status = document.getElementById("save-state");
const RETRY = 5000;
let edits = 0;
let savedEdits = 0;
let lastSeen = values();

// Names the fields that changed here since the last save, for the page that settles a conflict.
function noteTouched() {
  const now = values();
  const changed = Object.keys(now).filter((name) => now[name] !== lastSeen[name]);
  field("touched").value = [...new Set([...now.touched.split(" "), ...changed])].join(" ");
  lastSeen = values();
}

function say(state, isFault = false) {
  status.textContent = status.dataset[state];
  status.classList.toggle("fault", isFault);
  document.getElementById("sign-in-again").hidden = state !== "signedOut";
}

// Resolves to whether the desk now has everything.
async function save() {
  if (edits === savedEdits) return true;
  const saving = edits;
  noteTouched();
  let answer;
  try {
    answer = await (await post(form.dataset.autosave, values())).json();
  } catch (error) {
    say([401, 403].includes(error.status) ? "signedOut" : "failed", true);
    setTimeout(autosave.now, RETRY);
    return false;
  }
  if (answer.conflict) {
    noteTouched();
    form.submit(); // The desk answers with both versions.
    return false;
  }
  field("revision").value = answer.revision;
  form.dataset.state = answer.state;
  savedEdits = saving;
  if (edits !== savedEdits) {
    keep(form, values());
    return save();
  }
  field("touched").value = "";
  forget(form);
  say("saved");
  return true;
}

export const autosave = paced(save, 2000);

export const isSaved = () => edits === savedEdits;

export function edited() {
  edits += 1;
  noteTouched();
  keep(form, values());
  if (!status.classList.contains("fault")) say("unsaved");
  // A reviewer may be about to issue what is now being corrected.
  if (form.dataset.state === "waiting") autosave.now();
  else autosave.soon();
}

// The revision comes back too, so that a colleague's later save is a conflict and not overwritten.
export function restore() {
  const kept = recall(form);
  if (!kept) return false;
  for (const [name, value] of Object.entries(kept)) {
    if (field(name)) field(name).value = value;
  }
  form.querySelector(".map").dispatchEvent(new CustomEvent("map:restore"));
  lastSeen = values();
  edited();
  say("restored");
  return true;
}
