// From the plain questions of form.html to a model. With a #trial, each edit is tried at once, and stored only if kept.

import { fetchHtml } from "../shared/scripts/api.js";
import { element, on } from "../shared/scripts/dom.js";
import { bodyOf, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { oneAtATime } from "../shared/scripts/live.js";
import { showProblem } from "../shared/scripts/problems.js";

const form = document.querySelector("main form");
const pairs = form.querySelector("[data-pairs]");
const trial = document.getElementById("trial");
const plain = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();
const columnsOf = (covariate) => covariate.interaction ?? [covariate.power ?? covariate.log ?? covariate];
const identity = (covariate) => JSON.stringify([columnsOf(covariate), covariate.degree, "log" in Object(covariate)]);
const presentCovariates = () => JSON.parse(form.querySelector("[data-covariates]").dataset.covariates) ?? [];

function familyTakes(option) {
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
function covariates() {
  const ticked = [...form.querySelectorAll(".covariates input:checked:enabled")].flatMap(termsOf);
  const interactions = [...pairs.children]
    .map((pair) => [...pair.querySelectorAll("select")].map((select) => select.value))
    .filter((columns) => columns.every(Boolean))
    .map((interaction) => ({ interaction }));
  const order = presentCovariates().map(identity);
  const place = (covariate) => order.indexOf(identity(covariate)) + 1 || order.length + 1;
  return [...ticked, ...interactions].sort((one, other) => place(one) - place(other));
}

function labels() {
  const [positive, negative] = ["positive", "negative"].map((side) => form.querySelector(`[data-label=${side}]`).value.trim());
  if (!familyTakes("labels") || !(positive || negative)) return null;
  return { positive: positive || "yes", negative: negative || "no" };
}

function showWhatApplies() {
  for (const part of form.querySelectorAll("[data-option]")) {
    part.hidden = !familyTakes(part.dataset.option);
    for (const field of part.querySelectorAll("input, select, textarea")) field.disabled = part.hidden;
  }
  const roles = form.querySelectorAll("[list=column-names], [data-option] select:enabled:not([name=transform])");
  const otherwiseUsed = [...roles].map(({ value }) => plain(value));
  const present = presentCovariates().flatMap(columnsOf);
  for (const box of form.querySelectorAll("[data-column]")) {
    box.disabled = otherwiseUsed.includes(plain(box.dataset.column)) && !present.includes(box.dataset.column);
    box.closest("li").hidden = box.disabled;
  }
  const used = covariates().flatMap(columnsOf);
  for (const select of form.querySelectorAll("[name=reference_levels]")) select.disabled = !used.includes(select.dataset.key);
}

/** Every named field of the form, with the model's. */
function request() {
  const flags = [...form.querySelectorAll("[data-flag]")].map((box) => [box.dataset.flag, box.checked]);
  const trust = form.elements.estimator?.value === "unweighted" ? { variance: "model" } : {};
  return { ...bodyOf(form), ...Object.fromEntries(flags), ...trust, covariates: covariates(), labels: labels() };
}

const showTrial = oneAtATime(async () => {
  trial.setAttribute("aria-busy", "true");
  try {
    trial.replaceChildren(...(await fetchHtml(form.dataset.trial, { body: { ...request(), response: form.dataset.response } })).children);
  } catch (error) {
    trial.replaceChildren(element("p", "note bad", error.message));
  }
  trial.removeAttribute("aria-busy");
});

function addPair() {
  pairs.append(pairs.parentElement.querySelector("template").content.cloneNode(true));
}

function update() {
  showWhatApplies();
  if (!trial) return;
  showProblem(form, null);
  showTrial();
}

form.addEventListener("input", update);
on("click", "[data-add-pair]", addPair);
on("click", "[data-tick]", ({ dataset }) => {
  for (const box of form.querySelectorAll(".covariates input")) box.checked = dataset.tick === "true";
  update();
});
onSubmit(`#${form.id}`, async () => {
  if (!form.dataset.saves) return;
  const answer = await sendFrom(form, ...form.dataset.saves.split(" "), request());
  location.assign(form.dataset.then.replace(/{(\w+)}/, (_, field) => encodeURIComponent(answer[field])));
});
addPair();
update();
