// The study page's questions. Each is worked out while it is open, again after any change.

import { fetchHtml } from "../shared/scripts/api.js";
import { element, on } from "../shared/scripts/dom.js";
import { oneAtATime } from "../shared/scripts/live.js";
import { morphChildren } from "../shared/scripts/morph.js";

const loaders = new WeakMap();

async function fill(panel) {
  const query = new URLSearchParams(location.search);
  const form = panel.querySelector("form");
  for (const [name, value] of form ? new FormData(form) : []) {
    // Values of `at` go by their places, so an empty one is sent too.
    if (value || name === "at") query.append(name, value);
  }
  panel.setAttribute("aria-busy", "true");
  try {
    morphChildren(panel, await fetchHtml(`${panel.dataset.source}?${query}`, { quietly: true }));
  } catch (error) {
    // The form stays, with its focus, so that the choice can be mended.
    for (const part of [...panel.children]) if (part !== form) part.remove();
    panel.append(element("p", "note bad", error.message));
  }
  panel.removeAttribute("aria-busy");
}

function load(question) {
  if (!question.open) return;
  if (!loaders.has(question)) loaders.set(question, oneAtATime(() => fill(question.querySelector("[data-source]"))));
  loaders.get(question)();
}

on("change", ".answer", load);
on("submit", ".answer", (_, event) => event.preventDefault());
// This event does not bubble.
document.addEventListener("toggle", ({ target }) => target.matches(".answer") && load(target), true);
document.addEventListener("refreshed", () => document.querySelectorAll(".answer").forEach(load));
