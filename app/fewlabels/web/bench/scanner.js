// A scanner types into whatever has the focus. Tell its keys from a person's, and ask when it matters.

import { studyId } from "./memory.js";

// A quick typist leaves about 100 ms between keys, and a scanner 5 to 30.
const SCANNER_MILLISECONDS = 50;
const STRAY_MILLISECONDS = 1000;
// Fewer keys than this come as quickly from a hand.
const SHORTEST_BURST = 3;
const PATIENCE_MILLISECONDS = 2000;
const IDS_COMPARED = 1000;
const dialog = document.getElementById("scanned");
const strokes = new WeakMap();

document.addEventListener("input", ({ target, timeStamp, data }) => {
  const earlier = target.value.length > (data?.length ?? 0) ? (strokes.get(target) ?? []) : [];
  // Text that comes all at once, as from a camera or the clipboard, has no gaps.
  strokes.set(target, [...earlier, ...Array(data?.length ?? 0).fill(timeStamp)]);
});

/** By the middle gap, which one stall of the browser does not move. A lone key is timed to its Enter. */
function wasScanned(field) {
  const times = strokes.get(field);
  // What a reload brought back could have come either way.
  if (!times?.length) return true;
  const keys = times.length > 1 ? times : [...times, performance.now()];
  const gaps = keys.slice(1).map((time, at) => time - keys[at]).sort((one, other) => one - other);
  return gaps[Math.floor((gaps.length - 1) / 2)] < SCANNER_MILLISECONDS;
}

/** What a scanner may have typed into the field: all of its text, or its end after what a person had typed. */
export function scannedTexts(field) {
  const times = strokes.get(field) ?? [];
  const keys = times.length - times.findLastIndex((time, at) => at === 0 || time - times[at - 1] >= SCANNER_MILLISECONDS);
  const isBurst = keys >= SHORTEST_BURST || (keys > 1 && performance.now() - times.at(-1) < SCANNER_MILLISECONDS);
  const texts = [wasScanned(field) ? field.value : "", times.length && isBurst ? field.value.slice(-keys) : ""];
  return [...new Set(texts.map((text) => text.trim()))].filter(Boolean);
}

/** Which kinds of character it has: the same for A-12 and B-3456, and another for 12.5. */
function shapeOf(text) {
  return [...new Set(text.replace(/\p{L}/gu, "a").replace(/\d/g, "0"))].sort().join("");
}

export function isShapedLike(text, ids) {
  return ids.slice(0, IDS_COMPARED).map(shapeOf).includes(shapeOf(text));
}

/** False only if the server says so in time, and before any further key: moving on would cut a value in two. */
export async function mayBeRowId(text) {
  const waiting = new AbortController();
  const { signal } = waiting;
  document.addEventListener("keydown", () => waiting.abort(), { signal });
  setTimeout(() => waiting.abort(), PATIENCE_MILLISECONDS);
  const answer = fetch(`/studies/${studyId}/bench/is-id?${new URLSearchParams({ text })}`, { signal });
  return (await answer.then((response) => response.json()).catch(() => true)) !== false;
}

/** Keys that reach no box are lost, and the Enter after them would press whatever has the focus. */
export function onStrayScan(open) {
  let stray = "";
  let lastAt = 0;
  document.addEventListener("keydown", (event) => {
    const { key, target, timeStamp } = event;
    if (key === "Shift") return;
    const isStray = !target.matches("input, textarea, select:not(.entry *)") && !(event.ctrlKey || event.metaKey);
    const text = timeStamp - lastAt < STRAY_MILLISECONDS ? stray : "";
    [stray, lastAt] = [isStray && key.length === 1 ? text + key : "", timeStamp];
    // A single letter chooses from a list.
    if (key !== "Enter" || !isStray || text.trim().length < (target.matches("select") ? 2 : 1)) return;
    event.preventDefault();
    if (!dialog.open) open(text.trim());
  });
}

/** Resolves to "row", "text" or "". No button has the focus, so that the next scan's Enter answers nothing. */
export function askWhatWasMeant(text, rowId, field) {
  dialog.querySelector("[data-field]").textContent = field.name;
  for (const place of dialog.querySelectorAll("[data-scanned]")) place.textContent = text;
  dialog.querySelector("[data-present]").textContent = rowId;
  dialog.returnValue = "";
  dialog.showModal();
  dialog.querySelector("h2").focus();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}
