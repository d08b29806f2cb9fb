export const form = document.getElementById("editor");

export const field = (name) => form.elements.namedItem(name);

export function values() {
  const all = Object.fromEntries(new FormData(form));
  delete all.csrfmiddlewaretoken;
  return all;
}

export async function post(url, sent) {
  const response = await fetch(url, {
    method: "POST",
    body: new URLSearchParams({ ...sent, csrfmiddlewaretoken: field("csrfmiddlewaretoken").value }),
    headers: { "X-Requested-With": "fetch" },
    signal: AbortSignal.timeout(30_000),
  });
  if (!response.ok) throw Object.assign(new Error(response.statusText), { status: response.status });
  return response;
}

// Runs the job one call at a time, and within the pause however often it is asked. `now()` skips the pause.
export function paced(job, pause) {
  let timer;
  let running = Promise.resolve();
  let queued = null;
  function now() {
    clearTimeout(timer);
    timer = null;
    queued ??= running.then(() => {
      queued = null;
      return job();
    });
    running = queued.catch(() => {});
    return queued;
  }
  function soon() {
    timer ??= setTimeout(now, pause);
  }
  return { now, soon };
}
