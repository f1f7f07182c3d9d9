// From plain questions to a study's model.

import { on } from "./dom.js";
import { bodyOf, onSubmit, sendFrom } from "./forms.js";

const form = document.getElementById("new-study");
const boxes = [...form.querySelectorAll("[data-column]")];
const plain = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();
const familyTakes = (option) => form.querySelector("[name=family]:checked").dataset.options.split(" ").includes(option);

function showWhatApplies() {
  for (const part of form.querySelectorAll("[data-option]")) {
    part.hidden = !familyTakes(part.dataset.option);
    for (const field of part.querySelectorAll("input, select")) field.disabled = part.hidden;
  }
  const otherwiseUsed = [form.response, form.exposure].filter((field) => !field.disabled).map(({ value }) => plain(value));
  for (const box of boxes) {
    box.disabled = otherwiseUsed.includes(plain(box.dataset.column));
    box.closest("li").hidden = box.disabled;
  }
}

function termsOf(box) {
  const column = box.dataset.column;
  const shape = box.closest("li").querySelector("select")?.value;
  if (shape === "log") return [{ log: column }];
  return shape === "curved" ? [column, { power: column, degree: 2 }] : [column];
}

function interactions() {
  return [...document.getElementById("interactions").children]
    .map((pair) => [...pair.querySelectorAll("select")].map((select) => select.value))
    .filter((columns) => columns.every(Boolean))
    .map((interaction) => ({ interaction }));
}

function labels() {
  const [positive, negative] = [form.positive.value.trim(), form.negative.value.trim()];
  if (!familyTakes("labels") || !(positive || negative)) return undefined;
  return { positive: positive || "yes", negative: negative || "no" };
}

function addInteraction() {
  document.getElementById("interactions").append(document.getElementById("interaction").content.cloneNode(true));
}

form.addEventListener("input", showWhatApplies);
on("click", "#add-interaction", addInteraction);
on("click", "[data-tick]", (button) => boxes.forEach((box) => (box.checked = button.dataset.tick === "true")));
onSubmit("#new-study", async () => {
  const covariates = [...boxes.filter((box) => box.checked && !box.disabled).flatMap(termsOf), ...interactions()];
  const study = await sendFrom(form, "POST", "/v1/studies", { ...bodyOf(form), covariates, labels: labels() });
  location.assign(`/studies/${study.id}`);
});
showWhatApplies();
addInteraction();
