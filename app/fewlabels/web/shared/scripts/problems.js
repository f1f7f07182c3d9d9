// A refusal from the server, and how it is shown.

import { counted, element, parsed } from "./dom.js";

// Refusals whose every fault has advice of its own.
const BY_LINE = ["invalid_measurements", "measurement_conflict"];

export class Problem extends Error {
  constructor({ code, detail, errors = [], fields = [] }) {
    super(detail);
    this.code = code;
    this.faults = errors;
    this.fields = fields;
  }
}

export function unreachable() {
  return new Problem({ code: "unreachable", detail: "The server cannot be reached. Check the network, then try again." });
}

/** The API answers in JSON, a page in HTML, and a proxy in its own words. */
export async function problemOf(response) {
  const text = await response.text();
  if (response.headers.get("Content-Type") === "application/problem+json") return new Problem(JSON.parse(text));
  const shown = parsed(text).querySelector("#problem");
  const cause = response.status === 413 ? "A proxy allows no file this large." : "Try again in a moment.";
  return new Problem({
    code: shown?.dataset.code ?? "unexpected",
    detail: shown?.textContent ?? `The server answered with error ${response.status}. ${cause}`,
  });
}

export function showProblem(container, problem) {
  const box = container.querySelector("[data-problem]");
  markFields(container, problem?.fields ?? []);
  if (!problem) return box.replaceChildren();
  // A message tells of the first fault itself.
  const faults = problem.faults?.length > 1 && problem.faults.some((fault) => fault.line) ? problem.faults : [];
  let lead = problem.message;
  const isOfField = ({ column }) => !column || problem.fields.includes(column.split(".")[0]);
  if (problem.code === "invalid_request" && problem.faults.length && problem.faults.every(isOfField)) lead = byLabels(container, problem.faults);
  if (BY_LINE.includes(problem.code) && faults.length) lead = `Nothing was stored, because of ${counted(faults.length, "fault")}:`;
  box.replaceChildren(element("div", "note bad stack tight", element("p", "", lead), faultTable(faults)));
  box.scrollIntoView({ block: "nearest" });
}

function labelOf(container, name) {
  return container.querySelector(`[name="${CSS.escape(name)}"]`)?.closest("label");
}

/** Brings into sight the controls that would settle the problem. */
function markFields(container, names) {
  for (const label of container.querySelectorAll(".asked")) label.classList.remove("asked");
  for (const label of names.map((name) => labelOf(container, name))) {
    label?.classList.add("asked");
    label?.closest("details")?.setAttribute("open", "");
  }
}

/** A value out of range is reported under its field's name, once for each shape that the field takes. */
function byLabels(container, faults) {
  const causes = new Map();
  for (const { column, message } of faults) {
    const label = labelOf(container, column?.split(".")[0] ?? "");
    const name = label?.dataset.subject ?? label?.firstChild.textContent.trim() ?? column?.replace(/^where\./, "");
    if (!causes.has(name)) causes.set(name, `${name ? `“${name}”: ` : ""}${message}.`);
  }
  return [...causes.values()].join(" ");
}

function faultTable(faults) {
  if (!faults.length) return "";
  const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell ?? "")));
  const table = element(
    "table",
    "",
    element("thead", "", line("th", ["Line", "Column", "Value", "Fault"])),
    element("tbody", "", ...faults.map((one) => line("td", [one.line, one.column, one.value, one.message]))),
  );
  return Object.assign(element("div", "tall", table), { tabIndex: 0 });
}

/** Does a form's work once at a time, and shows in the form why it failed. */
export async function attempt(form, work) {
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  showProblem(form, null);
  try {
    await work();
  } catch (error) {
    showProblem(form, error);
    if (!(error instanceof Problem)) throw error;
  } finally {
    form.removeAttribute("aria-busy");
  }
}
