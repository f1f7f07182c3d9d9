// Keep the page's [data-live] parts current with its study's stream of changes.

import { fetchHtml } from "./api.js";
import { morph } from "./morph.js";

const REST_MILLISECONDS = 700;
const RECONNECT_MILLISECONDS = 5000;
const stale = document.getElementById("stale");
const streamUrl = document.querySelector("main").dataset.events;
let stream, lastEvent;

/** Runs `work` once at a time. Calls that come meanwhile share one further run. */
export function oneAtATime(work) {
  let running = Promise.resolve(), waiting;
  return () =>
    (waiting ??= running.then(() => {
      waiting = undefined;
      return (running = work());
    }));
}

export const refresh = oneAtATime(async () => {
  try {
    const page = await fetchHtml(location.href, { quietly: true });
    for (const part of page.querySelectorAll("[data-live]")) {
      const present = document.getElementById(part.id);
      if (present) morph(present, part);
    }
    stale.hidden = true;
    document.dispatchEvent(new Event("refreshed"));
  } catch (error) {
    lastEvent = undefined;
    stale.textContent = `This page may be out of date. ${error.message}`;
    stale.hidden = false;
  }
});

const refreshAndRest = oneAtATime(async () => {
  await refresh();
  await new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
});

function listen() {
  stream?.close();
  // A browser opens only six connections to a host, so hidden tabs must not hold one each.
  if (document.hidden) return;
  const opened = (stream = new EventSource(streamUrl));
  opened.addEventListener("change", (event) => {
    if (event.lastEventId === lastEvent) return;
    lastEvent = event.lastEventId;
    refreshAndRest();
  });
  opened.addEventListener("error", () => {
    // The stream does not say why it ended; a request for the page does.
    refreshAndRest();
    opened.close();
    setTimeout(() => stream === opened && listen(), RECONNECT_MILLISECONDS);
  });
}

if (streamUrl) {
  listen();
  document.addEventListener("visibilitychange", listen);
  document.addEventListener("signed-in", listen);
  // An open dialog was passed over, and should not show old figures the next time.
  document.addEventListener("close", refreshAndRest, true);
}
