// The set-up page.

import { onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { requestOf, setUpModelForm } from "./form.js";

setUpModelForm(document.getElementById("new-study"));
onSubmit("#new-study", async (form) => {
  const trust = form.elements.estimator.value === "unweighted" ? { variance: "model" } : {};
  const study = await sendFrom(form, "POST", "/v1/studies", { ...requestOf(form), ...trust });
  location.assign(`/studies/${study.id}`);
});
