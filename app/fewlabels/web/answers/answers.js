// The study page's panels that take long. Each is worked out while it is open, and again after any change.

import { fetchHtml } from "../shared/scripts/api.js";
import { element, on } from "../shared/scripts/dom.js";
import { onSubmit } from "../shared/scripts/forms.js";
import { oneAtATime } from "../shared/scripts/live.js";
import { morphChildren } from "../shared/scripts/morph.js";
import { filterOf } from "../study/draw_filter.js";

const loaders = new WeakMap();
// What was last chosen in each panel's form. Until then the server chooses.
const choices = new WeakMap();
const filters = new WeakMap();

async function fill(panel) {
  const query = new URLSearchParams(location.search);
  // Values of `at` go by their places, so an empty one is sent too.
  for (const [name, value] of choices.get(panel) ?? []) if (value || name === "at") query.append(name, value);
  if (filters.get(panel)) query.set("where", JSON.stringify(filters.get(panel)));
  panel.setAttribute("aria-busy", "true");
  try {
    morphChildren(panel, await fetchHtml(`${panel.dataset.source}?${query}`, { quietly: true }));
  } catch (error) {
    // The form stays, with its focus, so that the choice can be mended.
    for (const part of panel.querySelectorAll(":scope > :not(form, header)")) part.remove();
    panel.append(element("p", "note bad", error.message));
  }
  panel.removeAttribute("aria-busy");
}

function load(panel) {
  if (panel.closest("details:not([open])")) return;
  if (!loaders.has(panel)) loaders.set(panel, oneAtATime(() => fill(panel)));
  loaders.get(panel)();
}

function loadWithin(part) {
  part.querySelectorAll("[data-source]").forEach(load);
}

on("change", "[data-source]", (panel, { target }) => {
  if (target.form.id === "ranking-filter") return;
  choices.set(panel, new FormData(target.form));
  load(panel);
});
onSubmit("#ranking-filter", (form) => {
  const panel = form.closest("[data-source]");
  filters.set(panel, filterOf(form).where);
  load(panel);
});
on("submit", "[data-source]", (_, event) => event.preventDefault());
// This event does not bubble.
document.addEventListener("toggle", ({ target }) => loadWithin(target), true);
document.addEventListener("refreshed", () => loadWithin(document));
loadWithin(document);
