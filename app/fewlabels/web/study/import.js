// Importing a column of the dataset: a preview first, as for a file.

import { send } from "../shared/scripts/api.js";
import { counted, on } from "../shared/scripts/dom.js";
import { bodyOf, finish, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { attempt } from "../shared/scripts/problems.js";
import { confirmation, describeResults } from "../shared/scripts/results.js";

const show = (form, ...nodes) => form.querySelector("[data-result]").replaceChildren(...nodes);

onSubmit("#import form", async (form) => {
  const body = bodyOf(form);
  show(form);
  const found = await send("POST", form.dataset.imports, { body: { ...body, dry_run: true } });
  const record = async () => {
    const { accepted } = await sendFrom(form, "POST", form.dataset.imports, body);
    show(form);
    await finish(form, `Results imported: ${accepted.toLocaleString("en")}. The history can undo this.`);
  };
  const { nodes } = confirmation(found, `Import ${counted(found.accepted, "result")}`, () => attempt(form, record));
  show(form, ...describeResults(found, `The column ${body.column}`), ...(found.accepted ? nodes : []));
});
for (const type of ["change", "opened"]) {
  on(type, "#import", (dialog, event) => event.target.type === "checkbox" || show(dialog));
}
