// What the desk has not yet confirmed, kept in the browser against a crash or an ended login.
const keyOf = (form) => `capeditor:draft:${form.dataset.backup}`;

export function keep(form, values) {
  try {
    localStorage.setItem(keyOf(form), JSON.stringify(values));
  } catch {
    // Storage is full or forbidden. Saving to the desk still works.
  }
}

export function recall(form) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(form)));
  } catch {
    return null;
  }
}

export function forget(form) {
  if (recall(form)) localStorage.removeItem(keyOf(form));
}
