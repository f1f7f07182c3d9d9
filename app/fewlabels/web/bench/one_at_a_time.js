// A study with texts, images or links shows one row at a time, and has the next ones loaded.

import { entries, entryOf, focusOn, isBusy, linesOf, list } from "./entries.js";
import { on } from "../shared/scripts/dom.js";

const ROWS_AHEAD = 3;
// A key that follows another sooner than this may be a scanner's.
const LONE_KEY_MILLISECONDS = 200;
const stepper = document.getElementById("stepper");
const more = document.getElementById("claim-more");
const rowsOf = (lines) => [...new Set(lines.map(({ dataset }) => dataset.row))];
const imagesOf = (rowId) => [...(linesOf(rowId)[0]?.querySelectorAll(".exhibit img") ?? [])];
let sheet;
let shownRow;
let lastKeyAt = -Infinity;

function show() {
  const rows = rowsOf(entries());
  const open = rowsOf(entries().filter((entry) => entry.dataset.mode && !isBusy(entry)));
  if (!rows.includes(shownRow)) shownRow = open[0] ?? rows.at(-1);
  stepper.hidden = !rows.length;
  if (!rows.length) return;
  // A rule, since a mark on the line itself would be lost whenever the server draws it anew.
  sheet.replaceSync(`@media screen { #entries > :not([data-row=${CSS.escape(shownRow)}]) { display: none; } }`);
  const at = rows.indexOf(shownRow);
  const standing = `${at + 1} of ${rows.length}, ${open.length || "none"} left`;
  if (stepper.firstElementChild.textContent !== standing) stepper.firstElementChild.textContent = standing;
  for (const button of stepper.querySelectorAll("[data-steps]")) button.disabled = !rows[at + Number(button.dataset.steps)];
  more.hidden = open.length > 0 && open.some((row) => rows.indexOf(row) >= at);
  const ahead = open.filter((row) => rows.indexOf(row) > at).slice(0, ROWS_AHEAD);
  for (const image of [shownRow, ...ahead].flatMap(imagesOf)) image.loading = "eager";
  for (const image of imagesOf(shownRow)) image.nextElementSibling.hidden = !image.complete || image.naturalWidth > 0;
}

function turnTo({ target }) {
  if (target.dataset.row === shownRow) return;
  shownRow = target.dataset.row;
  show();
  stepper.scrollIntoView({ block: "start" });
}

/** A class's key still counts after a click on the text, or on a link. */
function catchKey({ key, target, timeStamp, ctrlKey, metaKey, altKey, repeat }) {
  const isAlone = timeStamp - lastKeyAt > LONE_KEY_MILLISECONDS;
  lastKeyAt = timeStamp;
  if (!isAlone || repeat || ctrlKey || metaKey || altKey || target.closest("input, textarea, select, dialog")) return;
  const entry = entryOf(shownRow);
  if (entry?.dataset.mode === "value" && entry.querySelector(`[data-key=${CSS.escape(key.toLowerCase())}]`)) focusOn(entry);
}

/** After the last row. False on a bench that shows all of its rows. */
export function offerMore() {
  if (!stepper) return false;
  show();
  more.focus();
  return true;
}

if (stepper) {
  document.adoptedStyleSheets = [(sheet = new CSSStyleSheet())];
  list.addEventListener("changed", show);
  list.addEventListener("wanted", turnTo);
  for (const type of ["load", "error"]) list.addEventListener(type, show, true);
  document.addEventListener("keydown", catchKey);
  on("click", "[data-steps]", ({ dataset }) => {
    const rows = rowsOf(entries());
    focusOn(entryOf(rows[rows.indexOf(shownRow) + Number(dataset.steps)]));
  });
}
