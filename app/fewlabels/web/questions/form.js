// The parts of a question that apply to what is asked and measured, and the request that they make.

import { bodyOf } from "../shared/scripts/forms.js";

const ORDERED = ["auc", "mae", "rmse"];
// A target is typed as the answer is shown, and sent in the estimate's own units.
const SCALES = {
  plain: { sent: (typed) => typed, shown: (margin) => margin },
  points: { words: "points", sent: (typed) => typed / 100, shown: (margin) => 100 * margin },
  ratio: { words: "% of the ratio", sent: (typed) => Math.log1p(typed / 100), shown: (margin) => 100 * Math.expm1(margin) },
};

const field = (part, name) => part.querySelector(`[name=${name}]`);
const factsOf = (option) => JSON.parse(option.dataset.facts);
const chosenAsk = (part) => factsOf(part.querySelector("[data-ask]").selectedOptions[0]);
const holds = (option, use) => option.dataset.uses?.split(" ").includes(use) ?? false;
const levelsOf = (option) => JSON.parse(option.dataset.levels ?? "[]");
const rounded = (value) => Number(value.toPrecision(12));

/** Leaves only the options that suit, and gives the one that is then chosen. */
function offer(select, suits) {
  for (const option of select.options) option.hidden = option.disabled = Boolean(option.value) && !suits(option);
  if (select.selectedOptions[0]?.disabled ?? true) select.selectedIndex = [...select.options].findIndex((option) => !option.disabled);
  return select.selectedOptions[0];
}

export function show(part, isShown) {
  part.hidden = !isShown;
  for (const control of part.querySelectorAll("input, select, textarea")) control.disabled = !isShown;
}

function canPredict(option, kind, measure) {
  if (measure === "class") return holds(option, "classes");
  return holds(option, "number") || holds(option, "flag") || (!ORDERED.includes(kind) && levelsOf(option).length === 2);
}

function showTarget(part, { kind, isShare }, unit) {
  const target = field(part, "target_margin");
  const scale = isShare ? "points" : kind === "effect" && field(part, "model").value !== "linear" ? "ratio" : "plain";
  const { margin, scale: before } = target.dataset;
  // A number that was meant in other units must not carry over.
  if (scale !== before) target.value = margin && !before ? rounded(SCALES[scale].shown(Number(margin))) : "";
  target.dataset.scale = scale;
  part.querySelector("[data-unit]").textContent = SCALES[scale].words ?? (["mean", "total", "quantile", "mae", "rmse"].includes(kind) ? unit : "");
}

/** With no `goal`, anything can be asked. `isMeasured` tells the column that holds the response. */
export function showQuestion(part, { goal, measure, unit = "", isMeasured = () => false }) {
  const asks = part.querySelector("[data-ask]");
  offer(asks, (option) => factsOf(option).measures.includes(measure) && (!goal || option.parentElement.dataset.goal === goal));
  for (const group of asks.children) group.hidden = !group.querySelector("option:enabled");
  asks.closest("label").hidden = asks.querySelectorAll("option:enabled").length === 1;
  const ask = chosenAsk(part);
  const column = (name, suits) => offer(field(part, name), (option) => !isMeasured(option.value) && suits(option));
  const prediction = column("prediction", (option) => canPredict(option, ask.kind, measure));
  const versus = column("versus", (option) => canPredict(option, ask.kind, measure) && option.value !== prediction.value);
  const outcome = column("outcome", (option) => holds(option, "number") || holds(option, "flag"));
  const model = offer(field(part, "model"), (option) => holds(option, holds(outcome, "flag") ? "flag" : "number"));
  const time = column("time", (option) => holds(option, "number"));
  const score = [prediction, versus].find((option) => holds(option, "number"));
  const applies = {
    threshold: measure === "yes_no" && Boolean(score),
    model: Boolean(outcome.value),
    time: model.value === "cox",
    log: ["number", "count"].includes(measure),
  };
  for (const one of part.querySelectorAll("[data-takes]")) show(one, ask.fields.includes(one.dataset.takes) && (applies[one.dataset.takes] ?? true));
  const outcomes = ask.kind === "effect" ? [outcome.value, applies.time && time.value] : [];
  for (const box of part.querySelectorAll("[name=adjust]:enabled, [name=by]:enabled")) {
    show(box.parentElement, !isMeasured(box.value) && !outcomes.includes(box.value));
  }
  const scores = score ? levelsOf(score) : [];
  field(part, "threshold").nextElementSibling.textContent = scores.length ? `${score.value} holds ${scores.join(", ")}.` : "This score, or any higher one.";
  showTarget(part, ask, unit);
}

/** The values of the columns of predictions, where they are few. */
export function predictedLevels(part) {
  return [...part.querySelectorAll(":is([name=prediction], [name=versus]):enabled")].flatMap((select) => levelsOf(select.selectedOptions[0]));
}

export function questionOf(part) {
  const { kind, preset } = chosenAsk(part);
  const { target_margin: typed, ...fields } = bodyOf(part);
  const margin = typed === undefined ? null : rounded(SCALES[field(part, "target_margin").dataset.scale].sent(typed));
  // Null clears what an earlier form of the question had.
  const cleared = Object.fromEntries([...part.querySelectorAll("[data-takes]")].map((one) => [one.dataset.takes, null]));
  return { ...cleared, ...fields, ...preset, kind, target_margin: margin };
}
