// A drop zone with progress, and the options that answer a refusal.

import { keyed, sendFile } from "./api.js";
import { element, showProgress } from "./dom.js";
import { bodyOf, onSubmit } from "./forms.js";
import { refresh } from "./live.js";
import { attempt } from "./problems.js";
import { confirmation } from "./results.js";

/** Calls `read(upload, show, isNewFile)` when a file is chosen, and when it is to be read again. */
export function setUpUpload(form, read) {
  const input = form.querySelector("[type=file]");
  const zone = form.querySelector(".drop");
  const result = form.querySelector("[data-result]");
  const options = form.querySelector("details");
  // The options that were changed since the file was last read.
  const changed = new Set();
  let file, sent;

  function show(...nodes) {
    result.replaceChildren(...nodes);
    withdrawOutdated();
  }

  /** What leads on from a reading must not outlast the options that it was read with. */
  function withdrawOutdated() {
    if (!changed.size || !result.querySelector(".primary")) return;
    const again = element("button", "primary", "Read it with these options");
    result.replaceChildren(element("p", "note warning", "The options have changed since the file was read."), element("div", "actions", again));
  }

  /** What suited one file may drop rows of the next, or overwrite values. */
  function forgetUsedOptions() {
    for (const field of options.querySelectorAll("[name]")) {
      if (changed.has(field)) continue;
      if (field.type === "checkbox") field.checked = false;
      else field.value = "";
    }
  }

  async function upload(asked) {
    const pairs = Object.entries(asked).flatMap(([name, value]) => [value].flat().map((one) => [name, one]));
    sent = keyed(sent, asked);
    try {
      const answer = await sendFile(`${form.dataset.url}?${new URLSearchParams(pairs)}`, file, sent.key, (fraction) =>
        fraction < 1
          ? showProgress(form, `Sending… ${Math.floor(100 * fraction)}%`, fraction)
          : showProgress(form, "Reading the file…"),
      );
      sent = undefined;
      return answer;
    } finally {
      showProgress(form, null);
    }
  }

  function begin(isNewFile) {
    if (!file) return input.click();
    changed.clear();
    show();
    showProgress(form, "Sending…");
    return read(upload, show, isNewFile);
  }

  function choose(chosen) {
    if (!chosen) return;
    attempt(form, () => {
      if (file) forgetUsedOptions();
      [file, sent] = [chosen, undefined];
      form.querySelector("[data-file-name]").textContent = file.name;
      zone.classList.add("filled");
      return begin(true);
    });
    // Or choosing the same file again, once it is mended, would be no change.
    input.value = "";
  }

  input.addEventListener("change", () => choose(input.files[0]));
  for (const type of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, () => zone.classList.toggle("over", type === "dragover"));
  }
  zone.addEventListener("drop", (event) => choose(event.dataTransfer.files[0]));
  options.addEventListener("input", ({ target }) => {
    changed.add(target);
    withdrawOutdated();
  });
  onSubmit(`#${form.id}`, () => begin(false));
}

/** For what cannot simply be deleted again: a dry run first, then a button that does it. */
export function setUpCheckedUpload(form, { describe, label, done, further }) {
  setUpUpload(form, async (upload, show) => {
    const options = bodyOf(form);
    const found = await upload({ ...options, ...further?.(), dry_run: true });
    if (!label(found)) return show(...describe(found));
    const { nodes, button } = confirmation(found, label(found), () =>
      attempt(form, async () => {
        show(...describe(await upload({ ...options, ...further?.() })));
        // Options such as "correct the old value" must not pass on to the next file unseen.
        form.reset();
        form.querySelector("details").open = false;
        await Promise.all([refresh(), done?.()]);
      }),
    );
    show(...describe(found), ...nodes);
    button.focus();
  });
}
