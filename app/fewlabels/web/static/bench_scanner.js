// A scanner types into whatever has the focus. Tell its keys from a person's, and ask when it matters.

// A quick typist leaves about 100 ms between keys, and a scanner 5 to 30.
const SCANNER_MILLISECONDS = 50;
const STRAY_MILLISECONDS = 1000;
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

/** Any row may be scanned, and the page knows only those that wait. A long code is seldom a value. */
export function isShapedLike(text, rowId) {
  return text.length === rowId.length && [text, rowId].every((code) => /^\d{5,}$/.test(code));
}

/** Keys that reach no box are lost, and the Enter after them would press whatever has the focus. */
export function onStrayScan(open) {
  let stray = "";
  let lastAt = 0;
  document.addEventListener("keydown", (event) => {
    const { key, target, timeStamp } = event;
    if (key === "Shift") return;
    const isStray = !target.matches("input, textarea, select") && !(event.ctrlKey || event.metaKey);
    const text = timeStamp - lastAt < STRAY_MILLISECONDS ? stray : "";
    [stray, lastAt] = [isStray && key.length === 1 ? text + key : "", timeStamp];
    if (key !== "Enter" || !isStray || !text.trim()) return;
    event.preventDefault();
    if (!dialog.open) open(text.trim());
  });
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
