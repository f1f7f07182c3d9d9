// A scanner types into whatever has the focus. Tell its keys from a person's, and ask when it matters.

// A quick typist leaves about 100 ms between keys, and a scanner 5 to 30.
const SCANNER_MILLISECONDS = 50;
const dialog = document.getElementById("scanned");
const strokes = new WeakMap();

document.addEventListener("input", ({ target, timeStamp, data }) => {
  const earlier = target.value.length > (data?.length ?? 0) ? (strokes.get(target) ?? []) : [];
  // Text that comes all at once, as from a camera or the clipboard, has no gaps.
  strokes.set(target, [...earlier, ...Array(data?.length ?? 0).fill(timeStamp)]);
});

/** By the middle gap, which one stall of the browser does not move. A lone key is timed to its Enter. */
export function wasScanned(field) {
  const times = strokes.get(field);
  // What a reload brought back could have come either way.
  if (!times?.length) return true;
  const keys = times.length > 1 ? times : [...times, performance.now()];
  const gaps = keys.slice(1).map((time, at) => time - keys[at]).sort((one, other) => one - other);
  return gaps[Math.floor((gaps.length - 1) / 2)] < SCANNER_MILLISECONDS;
}

export function isWaitingId(text) {
  return JSON.parse(document.getElementById("queue").dataset.waiting).includes(text);
}

/** Resolves to "row", "value" or "". No button has the focus, so that the next scan's Enter answers nothing. */
export function askWhatWasMeant(text, rowId) {
  for (const place of dialog.querySelectorAll("[data-scanned]")) place.textContent = text;
  dialog.querySelector("[data-present]").textContent = rowId;
  dialog.returnValue = "";
  dialog.showModal();
  dialog.querySelector("h2").focus();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue), { once: true }));
}
