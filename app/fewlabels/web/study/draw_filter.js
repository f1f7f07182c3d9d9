// The filter on rows of a draw or of a study, and a pilot's stratum sizes.

import { fetchHtml } from "../shared/scripts/api.js";
import { on } from "../shared/scripts/dom.js";
import { linesOf } from "../shared/scripts/forms.js";
import { attempt, Problem } from "../shared/scripts/problems.js";

const within = (part, selector) => [...part.querySelectorAll(selector)];

/** The fields `where` and `strata` of the request. */
export function filterOf(form) {
  const chosen = within(form, "[data-condition]").filter((part) => part.querySelector("select").value);
  const columns = chosen.map((part) => part.querySelector("select").value);
  if (new Set(columns).size < columns.length) throw new Problem({ detail: "Choose each column only once." });
  const where = Object.fromEntries(chosen.map((part, place) => [columns[place], wantedIn(part, columns[place])]));
  const sizes = within(form, "[data-stratum]:enabled").filter((field) => field.value !== "");
  const strata = Object.fromEntries(sizes.map((field) => [field.dataset.stratum, Number(field.value)]));
  return { where: chosen.length ? where : undefined, strata: sizes.length ? strata : undefined };
}

function wantedIn(part, column) {
  const ends = within(part, "[data-end]").filter((field) => field.value !== "");
  if (ends.length) return Object.fromEntries(ends.map((field) => [field.dataset.end, field.type === "date" ? field.value : Number(field.value)]));
  const ticked = within(part, "[data-level]:checked").map((box) => JSON.parse(box.dataset.level));
  const values = [...ticked, ...within(part, "textarea").flatMap(linesOf)];
  if (!values.length) throw new Problem({ detail: `Say which values of ${column} to keep, or choose no column.` });
  return values;
}

async function showValues(select) {
  const { form, value } = select;
  const place = select.closest("[data-condition], [data-strata]").querySelector("[data-values]");
  const { purpose } = place.dataset;
  const blank = form.querySelector(`template[data-type="${select.selectedOptions[0].dataset.type}"]`);
  place.replaceChildren(...(blank ? [blank.content.cloneNode(true)] : []));
  if (blank || !value) return;
  const query = new URLSearchParams({ column: value, purpose });
  const page = await fetchHtml(`${location.pathname}/levels?${query}`).catch((error) => {
    if (purpose !== "filter" || error.code !== "limit_exceeded") throw error;
    // Too many levels to tick are typed.
    return form.querySelector('template[data-type="text"]').content.cloneNode(true);
  });
  if (select.value === value) place.replaceChildren(...page.children);
}

on("change", "[data-condition] select, [data-strata] select", (select) => attempt(select.form, () => showValues(select)));
on("click", "[data-add-condition]", (button) => button.before(button.form.querySelector("[data-blank-condition]").content.cloneNode(true)));
on("input", "[data-stratum]", ({ form }) => {
  form.elements.size.value = within(form, "[data-stratum]").reduce((sum, field) => sum + Number(field.value), 0) || "";
});
// While the dialog is closed, the page's updates clear the lists; the columns must not stay without them.
on("opened", "#draw, #study-filter", (dialog) => {
  for (const part of within(dialog, "[data-condition], [data-strata]")) {
    if (!part.querySelector("[data-values]").children.length) part.querySelector("select").value = "";
  }
});
