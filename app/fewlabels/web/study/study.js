// The study page: drawing batches, switching the estimator, and the precision panel.

import "../answers/answers.js";
import { fetchHtml, send } from "../shared/scripts/api.js";
import { element, on, showProgress } from "../shared/scripts/dom.js";
import "./effects.js";
import { filterOf } from "./draw_filter.js";
import { bodyOf, finish, forget, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { oneAtATime, refresh } from "../shared/scripts/live.js";
import { morphChildren } from "../shared/scripts/morph.js";
import { Problem } from "../shared/scripts/problems.js";

const FIRST_POLL_MILLISECONDS = 100;
const LAST_POLL_MILLISECONDS = 1000;
let chosenTerm;

async function drawBatch(form) {
  let draw = await sendFrom(form, "POST", form.dataset.draws, { ...bodyOf(form), ...filterOf(form) }, { Prefer: "respond-async" });
  for (let wait = FIRST_POLL_MILLISECONDS; draw.status === "running"; wait = Math.min(1.5 * wait, LAST_POLL_MILLISECONDS)) {
    showProgress(form, "Choosing rows…", draw.progress);
    await new Promise((resolve) => setTimeout(resolve, wait));
    draw = await send("GET", `/v1/draws/${draw.id}`);
  }
  forget(form);
  if (draw.status === "failed") throw new Problem(draw.problem);
}

onSubmit("[data-draws]", async (form) => {
  await drawBatch(form).finally(() => showProgress(form, null));
  await finish(form, "The batch is drawn.");
  document.querySelector("#next-step .primary")?.focus();
});

onSubmit("#study-filter form", async (form) => {
  await sendFrom(form, "PATCH", form.dataset.study, { where: filterOf(form).where ?? null });
  await finish(form, "Saved.");
});

onSubmit("[data-real-values]", async (form) => {
  await sendFrom(form, "PATCH", form.dataset.study, { real_values: JSON.parse(form.dataset.realValues) });
  await finish(form, "The value counts as real now.");
});

function showOptionsOfKind(dialog) {
  const kind = dialog.querySelector("[name=kind]:checked").value;
  for (const options of dialog.querySelectorAll("[data-kind]")) {
    options.hidden = options.disabled = options.dataset.kind !== kind;
  }
  const method = dialog.querySelector("[name=method]").value;
  for (const note of dialog.querySelectorAll("[data-method]")) note.hidden = note.dataset.method !== method;
}

on("opened", "#draw", showOptionsOfKind);
on("change", "#draw", showOptionsOfKind);

// A study has one target for all terms or targets for single terms, so typing one kind clears the other.
on("input", "[name=target_se]", (typed) => {
  for (const field of typed.form.elements.target_se) if ("key" in field.dataset !== "key" in typed.dataset) field.value = "";
});

on("click", "a[data-view]", (link, event) => {
  event.preventDefault();
  history.replaceState(null, "", link.href);
  refresh();
});

const loadPrecision = oneAtATime(async () => {
  const panel = document.getElementById("precision");
  if (!panel) return;
  const query = new URLSearchParams(location.search);
  if (chosenTerm) query.set("term", chosenTerm);
  try {
    morphChildren(panel, await fetchHtml(`${panel.dataset.source}?${query}`, { quietly: true }));
  } catch (error) {
    panel.replaceChildren(element("h2", "", "Precision"), element("p", "empty", error.message));
  }
});

on("change", "#precision-term", (select) => {
  chosenTerm = select.value;
  loadPrecision();
});
document.addEventListener("refreshed", loadPrecision);
loadPrecision();
