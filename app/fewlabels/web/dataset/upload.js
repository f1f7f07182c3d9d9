// Upload a table, or add rows or columns to one.

import { fetchHtml, send } from "../shared/scripts/api.js";
import { counted, element, noteList, on } from "../shared/scripts/dom.js";
import { bodyOf, linesOf } from "../shared/scripts/forms.js";
import { setUpCheckedUpload, setUpUpload } from "../shared/scripts/drop_zone.js";

const form = document.querySelector("form.upload");
let earlierReading;

/** The file stays in hand, so a wrong guess can be put right without choosing it again. */
async function readDataset(upload, show, isNewFile) {
  if (isNewFile) earlierReading = undefined;
  // Only the first reading guesses: after it, an empty field means that the rows are to be numbered.
  const guesses = !earlierReading && !form.id_column.value;
  const dataset = await upload({ ...bodyOf(form), guess_id: guesses });
  if (guesses && dataset.id_column && !/^(row[\s_]*)?id$/i.test(dataset.id_column)) {
    form.id_column.value = dataset.id_column;
  }
  const replaced = earlierReading;
  earlierReading = dataset.id;
  show(...(await fetchHtml(`/datasets/${dataset.id}/review`)).childNodes);
  // Unless somebody has been quick enough to make a study of it.
  if (replaced && !(await send("GET", `/v1/studies?dataset_id=${replaced}`)).total) {
    await send("DELETE", `/v1/datasets/${replaced}`);
  }
}

if (form?.id === "new-dataset") setUpUpload(form, readDataset);
if (form?.id === "append") {
  setUpCheckedUpload(form, {
    label: ({ appended }) => appended && `Append ${counted(appended, "row")}`,
    describe: ({ appended, rows, notices, dry_run }) => [
      dry_run
        ? element("p", "", `The file has ${counted(appended, "new row")}. Appended rows cannot be removed again.`)
        : element("p", "note good", `Appended ${counted(appended, "row")}. The dataset now has ${counted(rows, "row")}.`),
      noteList("info", notices),
    ],
  });
}
if (form?.id === "add-columns") {
  setUpCheckedUpload(form, {
    label: () => "Add the columns",
    describe: ({ columns, notices, dry_run }) => {
      const latest = Math.max(...columns.map(({ edition }) => edition ?? 0));
      const added = columns.filter(({ edition }) => edition === latest).map(({ name, type }) => `${name} (${type})`).join(", ");
      return [
        dry_run ? element("p", "", `The file adds ${added}. Columns cannot be changed or removed again.`) : element("p", "note good", `Added ${added}.`),
        noteList("info", notices),
      ];
    },
  });
}

/** In a field of `column:choice` lines. */
function choose(field, column, choice) {
  const others = linesOf(field).filter((line) => !line.startsWith(`${column}:`));
  field.value = [...others, ...(choice ? [`${column}:${choice}`] : [])].join("\n");
  form.requestSubmit();
}

on("change", "[data-type-of]", ({ value, dataset }) => {
  if (value === "id") form.id_column.value = dataset.typeOf;
  else if (form.id_column.value === dataset.typeOf) form.id_column.value = "";
  choose(form.types, dataset.typeOf, value !== "id" && value);
});

on("change", "[data-censored-of]", ({ value, dataset }) => choose(form.censored, dataset.censoredOf, value));
