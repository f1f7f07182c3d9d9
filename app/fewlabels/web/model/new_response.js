// Adding a response to a study.

import { onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { requestOf, setUpModelForm } from "./form.js";

const form = document.getElementById("new-response");
const page = `/studies/${form.dataset.study}`;

setUpModelForm(form);
onSubmit("#new-response", async () => {
  const { response, ...model } = requestOf(form);
  const { name } = await sendFrom(form, "POST", `/v1${page}/responses`, { name: response, ...model });
  location.assign(`${page}?${new URLSearchParams({ response: name })}`);
});
