// What a file or a column of results holds, shown before it is recorded; and undoing it just after.

import { send } from "./api.js";
import { counted, element, noteList } from "./dom.js";
import { refresh } from "./live.js";
import { attempt } from "./problems.js";

const limits = ({ above, below }) => [above !== null && `>${above}`, below !== null && `<${below}`].filter(Boolean).join(" ");
const shown = (one) => `${[one.row_id, one.response].filter(Boolean).join(", ")}: ${one.status ?? one.value ?? limits(one)}`;

export function describeResults(answer, subject) {
  const { accepted, unchanged, blank, flags, notices, doubts, examples, dry_run } = answer;
  return [
    element(
      "p",
      dry_run ? "" : "note good",
      `${dry_run ? `${subject} has` : "Recorded"} ${counted(accepted, "new result")}. `,
      `Stored before: ${unchanged}. Left blank: ${blank}.`,
    ),
    dry_run && accepted ? element("p", "hint", examples.map(shown).join(" · "), accepted > examples.length ? " · …" : "") : "",
    noteList("warning", [...doubts, ...flags.map((flag) => `Check ${flag.row_id}. ${flag.message}`)]),
    noteList("info", notices.filter((notice) => !doubts.includes(notice))),
  ];
}

/** The button that follows a dry run. Doubts lock it until they are answered, and a stray Enter does nothing. */
export function confirmation(found, label, proceed) {
  const button = Object.assign(element("button", "primary", label), { type: "button", disabled: !!found.doubts?.length });
  button.addEventListener("click", proceed);
  const box = Object.assign(element("input"), { type: "checkbox" });
  box.addEventListener("change", () => (button.disabled = !box.checked));
  const question = button.disabled ? element("label", "check", box, "I have checked: these results belong to these rows") : "";
  return { nodes: [question, element("div", "actions", button)], button };
}

export function undoButton(form, studyUrl, { submission_id }, { by, done }) {
  if (!submission_id) return "";
  const button = Object.assign(element("button", "", "Undo"), { type: "button" });
  button.addEventListener("click", () =>
    attempt(form, async () => {
      const body = { submission_id, reason: "Undone just after it was sent", recorded_by: by };
      const { changed, notices } = await send("POST", `${studyUrl}/retractions`, { body });
      const outcome = element("p", "note good", `Undone in ${counted(changed, "row")}.`);
      form.querySelector("[data-result]").replaceChildren(outcome, noteList("warning", notices));
      await Promise.all([refresh(), done?.()]);
    }),
  );
  return element("div", "actions", button);
}
