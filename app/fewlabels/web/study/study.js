// The study page: drawing batches, importing a column, and switching the estimator.

import "../answers/answers.js";
import "../questions/questions.js";
import { send } from "../shared/scripts/api.js";
import { counted, on, showProgress } from "../shared/scripts/dom.js";
import "./effects.js";
import { filterOf } from "./draw_filter.js";
import { bodyOf, finish, forget, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { refresh } from "../shared/scripts/live.js";
import { Problem, attempt } from "../shared/scripts/problems.js";
import { confirmation, describeResults } from "../shared/scripts/results.js";

const FIRST_POLL_MILLISECONDS = 100;
const LAST_POLL_MILLISECONDS = 1000;

async function drawBatch(form) {
  let draw = await sendFrom(form, "POST", form.dataset.url, { ...bodyOf(form), ...filterOf(form) }, { Prefer: "respond-async" });
  for (let wait = FIRST_POLL_MILLISECONDS; draw.status === "running"; wait = Math.min(1.5 * wait, LAST_POLL_MILLISECONDS)) {
    showProgress(form, "Choosing rows…", draw.progress);
    await new Promise((resolve) => setTimeout(resolve, wait));
    draw = await send("GET", `/v1/draws/${draw.id}`);
  }
  forget(form);
  if (draw.status === "failed") throw new Problem(draw.problem);
}

onSubmit("#draw form, #next-step", async (form) => {
  await drawBatch(form).finally(() => showProgress(form, null));
  await finish(form, "The batch is drawn.");
  document.querySelector("#next-step .primary")?.focus();
});

onSubmit("#study-filter form", async (form) => {
  await sendFrom(form, "PATCH", form.dataset.url, { where: filterOf(form).where ?? null });
  await finish(form, "Saved.");
});

const show = (form, ...nodes) => form.querySelector("[data-result]").replaceChildren(...nodes);

// A preview first, as for a file.
onSubmit("#import form", async (form) => {
  const body = bodyOf(form);
  show(form);
  const found = await send("POST", form.dataset.url, { body: { ...body, dry_run: true } });
  const record = async () => {
    const { accepted } = await sendFrom(form, "POST", form.dataset.url, body);
    show(form);
    await finish(form, `Results imported: ${accepted.toLocaleString("en")}. The history can undo this.`);
  };
  const { nodes } = confirmation(found, `Import ${counted(found.accepted, "result")}`, () => attempt(form, record));
  show(form, ...describeResults(found, `The column ${body.column}`), ...(found.accepted ? nodes : []));
});
for (const type of ["change", "opened"]) {
  on(type, "#import", (dialog, event) => event.target.type === "checkbox" || show(dialog));
}

function showOptionsOfKind(dialog) {
  const kind = dialog.querySelector("[name=kind]:checked").value;
  for (const options of dialog.querySelectorAll("[data-kind]")) {
    options.hidden = options.disabled = options.dataset.kind !== kind;
  }
  const method = dialog.querySelector("[name=method]")?.value;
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
