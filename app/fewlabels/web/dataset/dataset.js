// Append rows to a dataset.

import { counted, element, noteList } from "../shared/scripts/dom.js";
import { setUpCheckedUpload } from "../shared/scripts/drop_zone.js";

const form = document.getElementById("append");

if (form) {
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
