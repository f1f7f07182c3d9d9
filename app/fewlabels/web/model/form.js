// From the plain questions of parts/model_form.html to a model.

import { bodyOf } from "../shared/scripts/forms.js";

const plain = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();
const columnsOf = (covariate) => covariate.interaction ?? [covariate.power ?? covariate.log ?? covariate];
const identity = (covariate) => JSON.stringify([columnsOf(covariate), covariate.degree, "log" in Object(covariate)]);
const presentCovariates = (form) => JSON.parse(form.querySelector("[data-covariates]").dataset.covariates) ?? [];

function familyTakes(form, option) {
  // A count of yeses has no words of its own.
  if (option === "labels" && form.querySelector("[name=trials]").value) return false;
  return form.querySelector("[name=family]:checked").dataset.options.split(" ").includes(option);
}

function termsOf(box) {
  if (box.dataset.term) return [JSON.parse(box.dataset.term)];
  const column = box.dataset.column;
  const shape = box.closest("li").querySelector("select")?.value;
  if (shape === "log") return [{ log: column }];
  return shape === "curved" ? [column, { power: column, degree: 2 }] : [column];
}

/** Those of the present model keep their order, and new ones follow. */
function covariates(form) {
  const ticked = [...form.querySelectorAll(".covariates input:checked:enabled")].flatMap(termsOf);
  const interactions = [...form.querySelector("[data-pairs]").children]
    .map((pair) => [...pair.querySelectorAll("select")].map((select) => select.value))
    .filter((columns) => columns.every(Boolean))
    .map((interaction) => ({ interaction }));
  const order = presentCovariates(form).map(identity);
  const place = (covariate) => order.indexOf(identity(covariate)) + 1 || order.length + 1;
  return [...ticked, ...interactions].sort((one, other) => place(one) - place(other));
}

function labels(form) {
  const [positive, negative] = ["positive", "negative"].map((side) => form.querySelector(`[data-label=${side}]`).value.trim());
  if (!familyTakes(form, "labels") || !(positive || negative)) return null;
  return { positive: positive || "yes", negative: negative || "no" };
}

function helpers(form) {
  if (form.querySelector("[data-every-helper]").checked) return null;
  return [...form.querySelectorAll("[data-helpers] :checked")].map((box) => box.value);
}

function showWhatApplies(form) {
  form.querySelector("[data-helpers]").hidden = helpers(form) === null;
  for (const part of form.querySelectorAll("[data-option]")) {
    part.hidden = !familyTakes(form, part.dataset.option);
    for (const field of part.querySelectorAll("input, select, textarea")) field.disabled = part.hidden;
  }
  const roles = form.querySelectorAll("[name=response], [data-option] select:enabled:not([name=transform])");
  const otherwiseUsed = [...roles].map(({ value }) => plain(value));
  const present = presentCovariates(form).flatMap(columnsOf);
  for (const box of form.querySelectorAll("[data-column]")) {
    box.disabled = otherwiseUsed.includes(plain(box.dataset.column)) && !present.includes(box.dataset.column);
    box.closest("li").hidden = box.disabled;
  }
  const used = covariates(form).flatMap(columnsOf);
  for (const select of form.querySelectorAll("[name=reference_levels]")) select.disabled = !used.includes(select.dataset.key);
}

/** Every named field of the form, with the model's. */
export function requestOf(form) {
  const flags = [...form.querySelectorAll("[data-flag]")].map((box) => [box.dataset.flag, box.checked]);
  return { ...bodyOf(form), ...Object.fromEntries(flags), covariates: covariates(form), helpers: helpers(form), labels: labels(form) };
}

/** Whatever changes the model is followed by an input event on the form. */
export function setUpModelForm(form) {
  const pairs = form.querySelector("[data-pairs]");
  const addPair = () => pairs.append(pairs.parentElement.querySelector("template").content.cloneNode(true));
  form.querySelector("[data-add-pair]").addEventListener("click", addPair);
  for (const button of form.querySelectorAll("[data-tick]")) {
    button.addEventListener("click", () => {
      for (const box of form.querySelectorAll(".covariates input")) box.checked = button.dataset.tick === "true";
      form.dispatchEvent(new Event("input"));
    });
  }
  form.addEventListener("input", () => showWhatApplies(form));
  showWhatApplies(form);
  addPair();
}
