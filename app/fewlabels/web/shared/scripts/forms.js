// Forms whose fields are named as those of an API request.

import { keyed, send } from "./api.js";
import { on, toast } from "./dom.js";
import { refresh } from "./live.js";
import { attempt } from "./problems.js";

const attempts = new WeakMap();

/** With data-commas, a list that is typed on one line is taken too. */
export function linesOf({ value, dataset }) {
  const isOneLine = "commas" in dataset && !value.trim().includes("\n");
  return value.split(isOneLine ? /[,;]/ : "\n").map((line) => line.trim()).filter(Boolean);
}

/**
 * An empty field is left out, or is null if it has data-clears. Fields with data-key make an object.
 * Boxes with data-list make a list even if none is ticked, unless their data-every is, which makes null.
 */
export function bodyOf(form) {
  const body = {};
  for (const field of form.querySelectorAll("[name]:enabled:not([data-every])")) {
    const { name, type, dataset } = field;
    if ("list" in dataset) body[name] ??= [];
    if (["radio", "checkbox"].includes(type) && !field.checked) continue;
    if (field.value === "") {
      if ("clears" in dataset) body[name] ??= null;
      continue;
    }
    const value = type === "number" ? Number(field.value) : "json" in dataset ? JSON.parse(field.value) : field.value;
    if (type === "textarea" && !("text" in dataset)) body[name] = linesOf(field);
    else if (type === "checkbox") body[name] = !field.hasAttribute("value") ? true : [...(body[name] ?? []), value];
    else if ("key" in dataset) body[name] = { ...body[name], [dataset.key]: value };
    else body[name] = value;
  }
  for (const { name } of form.querySelectorAll("[data-every]:checked")) body[name] = null;
  return body;
}

/** Only what the user changed, so that a form that stood open does not undo a colleague's change. */
function changesOf(form) {
  const isChanged = (field) => {
    if (field.options) return [...field.options].some((option) => option.selected !== option.defaultSelected);
    return field.type === "hidden" || field.value !== field.defaultValue || field.checked !== field.defaultChecked;
  };
  const names = [...form.querySelectorAll("[name]")].filter(isChanged).map(({ name }) => name);
  return Object.fromEntries(Object.entries(bodyOf(form)).filter(([name]) => names.includes(name)));
}

/** Sent again after a failure, the same request has the same key; `forget` ends that. */
export function sendFrom(form, method, url, body, headers) {
  attempts.set(form, keyed(attempts.get(form), body));
  return send(method, url, { body, headers, key: attempts.get(form).key });
}

export function forget(form) {
  attempts.delete(form);
}

export function onSubmit(selector, work) {
  on("submit", selector, (form, event) => {
    event.preventDefault();
    attempt(form, () => work(form));
  });
}

export async function finish(form, message, tone) {
  forget(form);
  form.closest("dialog")?.close();
  form.reset();
  await refresh();
  toast(message, tone);
}

// By the second click of a double click, another form's button may have moved under the pointer.
on("click", "form button", (button, event) => button.type === "submit" && event.detail > 1 && event.preventDefault());

onSubmit("form[data-request]", async (form) => {
  const [method, url] = form.dataset.request.split(" ");
  const answer = await sendFrom(form, method, url, { POST: bodyOf, PATCH: changesOf }[method]?.(form));
  if (form.dataset.then) return location.assign(form.dataset.then);
  const done = form.dataset.done.replace(/{(\w+)}/, (_, field) => answer[field].toLocaleString("en"));
  // A study's own notices are on its page already.
  const cautions = "changed" in answer ? answer.notices : [];
  await finish(form, [done, ...cautions].join(" "), cautions.length ? "warning" : "");
});
