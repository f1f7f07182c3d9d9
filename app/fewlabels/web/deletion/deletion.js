// The dialog that deletes a study or a dataset. It asks the server what would go each time it opens.

import { fetchHtml, send } from "../shared/scripts/api.js";
import { on } from "../shared/scripts/dom.js";
import { onSubmit } from "../shared/scripts/forms.js";
import { attempt } from "../shared/scripts/problems.js";

async function showLosses(form) {
  const losses = form.querySelector("[data-losses]");
  losses.replaceChildren();
  losses.append(...(await fetchHtml(form.dataset.url)).children);
}

on("opened", "#delete", (dialog) => {
  const form = dialog.querySelector("form");
  attempt(form, () => showLosses(form));
});

onSubmit("#delete form", async (form) => {
  if (!form.elements.seen) return showLosses(form);
  try {
    await send("DELETE", `${form.dataset.url}?seen=${form.elements.seen.value}`);
  } catch (error) {
    if (error.code === "confirmation_needed") await showLosses(form);
    throw error;
  }
  location.assign("/");
});
