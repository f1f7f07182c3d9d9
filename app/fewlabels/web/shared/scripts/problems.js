// A refusal from the server, and how it is shown.

import { counted, element, parsed, plain } from "./dom.js";

/** `words` are those of one place, and come before the rules for all pages. */
export function reworded(message, words = {}) {
  return plain(Object.entries(words).reduce((text, [theirs, ours]) => text.replace(theirs, ours), message));
}

/** A value out of range is reported under its field's name. The form knows the label. */
function byLabels(form, problem) {
  if (!problem.message.startsWith("The request is not valid.")) return problem.message;
  const causes = problem.faults.map(({ column, message }) => {
    const label = form.querySelector(`[name="${CSS.escape(column?.split(".")[0] ?? "")}"]`)?.closest("label");
    const text = label?.dataset.subject ?? label?.firstChild.textContent.trim() ?? column?.replace(/^where\./, "");
    return `${text ? `“${text}”: ` : ""}${message.replace(/^Input/, "This")}.`;
  });
  // A field that takes several shapes has a fault for each.
  return causes.filter((cause, at) => causes.findIndex((one) => one.split(":")[0] === cause.split(":")[0]) === at).join(" ");
}

export class Problem extends Error {
  constructor({ code, detail, errors = [] }) {
    super(detail);
    this.code = code;
    this.faults = errors;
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
  if (!problem) return box.replaceChildren();
  // A message tells of the first fault itself.
  const faults = problem.faults?.length > 1 && problem.faults.some((fault) => fault.line) ? problem.faults : [];
  const lead = faults.length && problem.message.startsWith("Nothing was stored.")
    ? `Nothing was stored, because of ${counted(faults.length, "fault")}:`
    : reworded(byLabels(container, problem));
  box.replaceChildren(element("div", "note bad stack tight", element("p", "", lead), faultTable(faults)));
  box.scrollIntoView({ block: "nearest" });
}

function faultTable(faults) {
  if (!faults.length) return "";
  const line = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell ?? "")));
  const table = element(
    "table",
    "",
    element("thead", "", line("th", ["Line", "Column", "Value", "Fault"])),
    element("tbody", "", ...faults.map((one) => line("td", [one.line, one.column, one.value, reworded(one.message)]))),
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
