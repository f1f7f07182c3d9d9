// Add, change or delete a question on the study's page.

import { fetchHtml, send } from "../shared/scripts/api.js";
import { on, toast } from "../shared/scripts/dom.js";
import { finish, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { attempt } from "../shared/scripts/problems.js";
import { questionOf, showQuestion } from "./form.js";

const partOf = (form) => form.querySelector("[data-question]");
const update = (form) => showQuestion(partOf(form), form.dataset);

on("click", "[data-asks]", async (button) => {
  const dialog = document.getElementById("question");
  try {
    dialog.replaceChildren(...(await fetchHtml(button.dataset.asks)).children);
  } catch (error) {
    return toast(error.message, "bad");
  }
  update(dialog.querySelector("form"));
  dialog.showModal();
});
on("input", "#question form", update);

onSubmit("#question form", async (form) => {
  const { method, url, response } = form.dataset;
  await sendFrom(form, method, url, { ...questionOf(partOf(form)), response });
  await finish(form, "The question is saved.");
});

on("click", "#question [data-deletes]", ({ form }) =>
  attempt(form, async () => {
    await send("DELETE", form.dataset.url);
    await finish(form, "The question is deleted. Every measurement is kept.");
  }),
);
