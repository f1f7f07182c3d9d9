// From the plain questions of form.html to a model. With a #trial, each edit is tried at once, and stored only if kept.

import { show } from "../questions/form.js";
import { fetchHtml } from "../shared/scripts/api.js";
import { counted, element, on } from "../shared/scripts/dom.js";
import { bodyOf, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { oneAtATime } from "../shared/scripts/live.js";
import { showProblem } from "../shared/scripts/problems.js";
import { goal, newStudy, resultColumns, showSetUp } from "./set_up.js";

// Without a regression, only these say something of a reading.
const OF_A_READING = ["labels", "classes", "detection_limit"];

const form = document.querySelector("main form");
const isNewStudy = form.id === "new-study";
const hasModel = () => (isNewStudy ? goal() === "regression" : !("noModel" in form.dataset));
const chosenFamily = () => form.querySelector("[name=family]:checked");
const pairs = form.querySelector("[data-pairs]");
const trial = document.getElementById("trial");
const plain = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();
const columnsOf = (covariate) => covariate.interaction ?? [covariate.power ?? covariate.log ?? covariate];
const identity = (covariate) => JSON.stringify([columnsOf(covariate), covariate.degree, "log" in Object(covariate)]);
const presentCovariates = () => JSON.parse(form.querySelector("[data-covariates]").dataset.covariates) ?? [];

function familyTakes(option) {
  if (!hasModel() && !OF_A_READING.includes(option)) return false;
  // A count of yeses has no words of its own.
  if (option === "labels" && hasModel() && form.querySelector("[name=trials]").value) return false;
  return chosenFamily().dataset.options.split(" ").includes(option);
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

/** Those that the rows cannot tell apart count too. */
function countTerms() {
  const sizes = new Map([...form.querySelectorAll("[data-column]")].map(({ dataset }) => [dataset.column, Number(dataset.terms)]));
  const size = (covariate) => columnsOf(covariate).reduce((product, name) => product * (sizes.get(name) ?? 1), 1);
  const constant = form.querySelector("[data-flag=intercept]")?.checked ?? true;
  return covariates().reduce((sum, covariate) => sum + size(covariate), Number(constant));
}

/** Without a model, the first family of each measure stands for it. */
function showFamilies() {
  const families = [...form.querySelectorAll("[name=family]")];
  for (const radio of families) {
    const plainest = families.find((one) => one.dataset.measure === radio.dataset.measure);
    show(radio.parentElement, hasModel() || radio === plainest);
    if (radio.disabled && radio.checked) plainest.checked = true;
  }
}

function showWhatApplies() {
  for (const part of form.querySelectorAll("[data-of-model]")) show(part, hasModel());
  for (const part of form.querySelectorAll("[data-option]")) show(part, familyTakes(part.dataset.option));
  if (!hasModel()) return;
  const roles = form.querySelectorAll("[list=column-names], [data-option] select:enabled:not([name=transform]), [name=cost]");
  const otherwiseUsed = [...[...roles].map(({ value }) => value), ...resultColumns()].map(plain);
  const present = presentCovariates().flatMap(columnsOf);
  for (const box of form.querySelectorAll("[data-column]")) {
    box.disabled = otherwiseUsed.includes(plain(box.dataset.column)) && !present.includes(box.dataset.column);
    box.closest("li").hidden = box.disabled;
  }
  const used = covariates().flatMap(columnsOf);
  for (const select of form.querySelectorAll("[name=reference_levels]")) select.disabled = !used.includes(select.dataset.key);
  const each = familyTakes("classes") ? " for each class after the first" : "";
  form.querySelector("#term-count").textContent = `This model has ${counted(countTerms(), "term")}${each}.`;
}

/** Every named field of the form, with the model's. */
function request() {
  if (!hasModel()) {
    const { family: _, ...fields } = bodyOf(form);
    return { ...fields, measures: chosenFamily().dataset.measure, labels: labels() };
  }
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

function update(event) {
  showFamilies();
  if (isNewStudy) showSetUp(event);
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
  const answer = await sendFrom(form, ...form.dataset.saves.split(" "), isNewStudy ? newStudy(request()) : request());
  location.assign(form.dataset.then.replace(/{(\w+)}/, (_, field) => encodeURIComponent(answer[field])));
});
addPair();
update();
