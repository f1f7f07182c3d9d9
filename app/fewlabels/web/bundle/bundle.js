// Send a bundle, and go to the study that it makes.

import { keyed, sendFile } from "../shared/scripts/api.js";
import { showProgress } from "../shared/scripts/dom.js";
import { onSubmit } from "../shared/scripts/forms.js";

let sent;

onSubmit("#bundle", async (form) => {
  const [file] = form.elements.file.files;
  sent = keyed(sent, [file.name, file.size, file.lastModified]);
  const report = (fraction) => (fraction < 1 ? showProgress(form, "Sending…", fraction) : showProgress(form, "Checking it…"));
  const study = await sendFile("/v1/bundles", file, sent.key, report).finally(() => showProgress(form, null));
  location.assign(`/studies/${study.id}`);
});
