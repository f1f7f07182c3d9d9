// What only a new study's form has: the goal, a first question, and the result columns.

import { predictedLevels, questionOf, show, showQuestion } from "../questions/form.js";

const form = document.getElementById("new-study");
const question = form?.querySelector("[data-question]");
// The names of the fields that the user has set. The others follow the rest of the form.
const touched = new Set();

const keyOf = (name) => name.replace(/[\s_]+/g, "").toLowerCase();
// As the service does in result_columns.py.
const wordsOf = (name) => ` ${(name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(" ")} `;
const isMeasured = (name) => keyOf(name) === keyOf(form.elements.response.value);
const resultBoxes = () => [...form.querySelectorAll("[name=result_columns]")];

export const goal = () => form?.elements.goal.value;
export const resultColumns = () => (form ? resultBoxes().filter((box) => box.checked).map((box) => box.value) : []);

/** The table's own column of the response says what a reading is, and the predictions which classes there are. */
function suggestMeasure() {
  const own = [...form.elements.prediction.options].find((option) => option.value && isMeasured(option.value));
  const uses = own?.dataset.uses.split(" ") ?? [];
  if (!touched.has("family")) {
    const usual = goal() === "evaluate" ? "logistic" : "linear";
    const isClass = uses.includes("classes") && (!uses.includes("number") || goal() === "evaluate");
    form.elements.family.value = uses.includes("flag") ? "logistic" : isClass ? "multinomial" : uses.includes("number") ? "linear" : usual;
  }
  return JSON.parse(own?.dataset.levels ?? "[]");
}

function suggestResults() {
  const response = form.elements.response.value;
  const used = [...Object.values(goal() === "regression" ? {} : questionOf(question)).flat(), form.elements.cost.value, form.elements.cluster.value];
  const isNamesake = (name) => keyOf(response) !== "value" && wordsOf(response).trim() && wordsOf(name).includes(wordsOf(response));
  for (const box of resultBoxes()) {
    show(box.parentElement, !isMeasured(box.value));
    if (box.disabled) box.checked = false;
    else if (!touched.has("result_columns")) box.checked = Boolean(isNamesake(box.value)) && !used.includes(box.value);
  }
  form.querySelector("#results summary b").textContent = resultColumns().join(", ") || "None";
}

export function showSetUp(event) {
  touched.add(event?.target.name);
  form.querySelector("#the-rest").hidden = !goal();
  if (!goal()) return;
  const ownLevels = suggestMeasure();
  const { measure } = form.querySelector("[name=family]:checked").dataset;
  question.hidden = question.disabled = goal() === "regression";
  if (!question.hidden) showQuestion(question, { goal: goal(), measure, isMeasured });
  if (!touched.has("classes")) form.elements.classes.value = [...new Set([...ownLevels, ...predictedLevels(question)])].join("\n");
  suggestResults();
}

/** From all of the form's named fields. Result columns that were only guessed are left for the service to guess. */
export function newStudy({ goal: chosen, ...fields }) {
  if (!touched.has("result_columns")) delete fields.result_columns;
  if (chosen === "regression") return fields;
  const asked = questionOf(question);
  return { ...Object.fromEntries(Object.entries(fields).filter(([name]) => !(name in asked))), questions: [asked] };
}
