// What every page does.

import { download } from "./api.js";
import { localiseTimes, on, toast } from "./dom.js";
import "./forms.js";

localiseTimes(document);

on("click", "[data-opens]", (button) => {
  const dialog = document.getElementById(button.dataset.opens);
  dialog.showModal();
  dialog.dispatchEvent(new Event("opened", { bubbles: true }));
});
on("click", "[data-closes]", (button) => button.closest("dialog").close());
on("click", "[data-prints]", () => print());

// Fetched, not followed, so that a refusal or an ended session does not replace the page.
on("click", "a[data-download]", (link, event) => {
  event.preventDefault();
  download(link.href).catch((error) => toast(error.message, "bad"));
});

// A file dropped beside its place would make the browser leave the page.
for (const type of ["dragover", "drop"]) {
  document.addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
