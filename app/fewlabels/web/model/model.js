// The model page: each edit is tried at once, and nothing is stored until it is kept.

import { fetchHtml } from "../shared/scripts/api.js";
import { element } from "../shared/scripts/dom.js";
import { onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { oneAtATime } from "../shared/scripts/live.js";
import { requestOf, setUpModelForm } from "./form.js";
import { showProblem } from "../shared/scripts/problems.js";

const form = document.getElementById("model");
const panel = document.getElementById("trial");

const showTrial = oneAtATime(async () => {
  panel.setAttribute("aria-busy", "true");
  try {
    panel.replaceChildren(...(await fetchHtml(form.dataset.trial, { body: { ...requestOf(form), response: form.dataset.response } })).children);
  } catch (error) {
    panel.replaceChildren(element("p", "note bad", error.message));
  }
  panel.removeAttribute("aria-busy");
});

setUpModelForm(form);
form.addEventListener("input", () => {
  showProblem(form, null);
  showTrial();
});
onSubmit("#model", async () => {
  if (!form.dataset.keep) return;
  await sendFrom(form, "PATCH", form.dataset.keep, requestOf(form));
  location.assign(form.dataset.back);
});
showTrial();
