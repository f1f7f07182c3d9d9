// The bench: keys, buttons, the scanner and the worksheet.

import { forgetSpentClaims, holdScanned, reloadAll } from "./claims.js";
import * as lines from "./entries.js";
import { studyId } from "./memory.js";
import { offerMore } from "./one_at_a_time.js";
import { askWhatWasMeant, isShapedLike, mayBeRowId, onStrayScan, scannedTexts } from "./scanner.js";
import { counted, on, toast } from "../shared/scripts/dom.js";
import { onSubmit } from "../shared/scripts/forms.js";
import { refresh } from "../shared/scripts/live.js";
import { attempt } from "../shared/scripts/problems.js";
import { describeResults, undoButton } from "../shared/scripts/results.js";
import { setUpCheckedUpload } from "../shared/scripts/drop_zone.js";

const RESEND_MILLISECONDS = 5000;
// Claims are no part of the history, so the stream of changes does not tell of them.
const CATCH_UP_MILLISECONDS = 5000;
// A scanner's next character comes well within this.
const LONE_KEY_MILLISECONDS = 200;
const LATE_ENTER_MILLISECONDS = 1500;
let savedByKeyAt = -Infinity;
const worksheetForm = document.getElementById("worksheet");
const scanBox = document.getElementById("scan").row_id;
const holderBox = document.getElementById("claim").holder;
const entryAround = (node) => node.closest(".entry");
const inState = (state) => lines.entries().filter((entry) => entry.dataset.state === state);
const isFinished = (entry) => !entry.dataset.mode;
let scannedRow;

function goTo(rowId) {
  const entry = lines.entryOf(rowId);
  scannedRow = rowId;
  if (entry.dataset.holder && !entry.matches(".mine")) toast(`Row ${rowId} is held by ${entry.dataset.holder}.`, "warning");
  holdScanned(rowId);
  if (!isFinished(entry)) return lines.focusOn(entry);
  // On one of its buttons, the next scan's Enter would press it.
  scanBox.focus({ preventScroll: true });
  lines.reveal(entry);
  entry.scrollIntoView({ block: "nearest" });
  toast(`Row ${rowId} has its result already.`, "warning");
}

/** Never back to the top: values read off a list would land on rows that were skipped. */
function moveOn(entry) {
  const later = lines.entries().slice(lines.entries().indexOf(entry) + 1);
  const next = later.find((other) => !isFinished(other) && !lines.isBusy(other));
  if (entry.dataset.row === scannedRow && next?.dataset.row !== scannedRow) {
    scannedRow = undefined;
    return scanBox.focus();
  }
  if (next) lines.focusOn(next);
  else if (!offerMore()) scanBox.focus({ preventScroll: true });
}

async function submit(entry) {
  if (lines.isBusy(entry)) return;
  const { value, note, reason } = lines.fieldsOf(entry);
  const typed = value.value.trim();
  // An Enter out of habit, after a key has saved and moved on, must not skip this row.
  const isIdle = !typed && entry.dataset.mode === "value";
  if (isIdle && performance.now() - savedByKeyAt < LATE_ENTER_MILLISECONDS) return;
  const scans = [value, note, reason].filter((field) => field.offsetParent).flatMap((field) => scannedTexts(field).map((text) => [field, text]));
  const known = [...lines.entries().map(({ dataset }) => dataset.row), ...JSON.parse(document.getElementById("queue").dataset.waiting)];
  const isAnswer = [...entry.querySelectorAll("[data-answer]")].some(({ dataset }) => dataset.answer === typed);
  const isNoValue = value.offsetParent && !isAnswer && Number.isNaN(Number(typed.replace(",", ".")));
  if (isNoValue && known.includes(typed)) return openInstead(entry, value, typed);
  for (const [field, text] of scans) {
    // The page knows only some ids. Whatever is shaped like them is looked up.
    const isId = known.includes(text) || (isShapedLike(text, known) && (await lines.lockedUntil(entry, mayBeRowId(text))));
    if (!isId) continue;
    const meant = field === value && isNoValue ? "row" : await askWhatWasMeant(text, entry.dataset.row, field);
    if (meant === "text") break;
    if (meant === "row") return openInstead(entry, field, text);
    takeOut(entry, field, text);
    return field.focus();
  }
  commit(entry);
}

function takeOut(entry, field, scanned) {
  field.value = field.value.trim().slice(0, -scanned.length);
  lines.noteTyping(entry);
}

function openInstead(entry, field, rowId) {
  takeOut(entry, field, rowId);
  if (lines.draftOf(entry)) lines.refuse(entry, "A scan came before your Enter. Press Enter here to save the line.");
  open(rowId);
}

function open(rowId) {
  scanBox.value = rowId;
  scanBox.focus();
  scanBox.form.requestSubmit();
}

function answerByKey(entry) {
  const typed = lines.fieldsOf(entry).value.value.trim().toLowerCase();
  return [...entry.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === typed)?.dataset.answer;
}

function commit(entry) {
  const { value, note, reason } = lines.fieldsOf(entry);
  value.value = answerByKey(entry) ?? value.value;
  const { mode } = entry.dataset;
  const needed = { correction: [value, reason], replicate: [value], failure: [reason], retraction: [reason] }[mode] ?? [];
  const missing = needed.find((field) => !field.value.trim());
  if (missing) return missing.focus();
  lines.noteTyping(entry);
  // Where readers are told apart by their typed names.
  if (!holderBox.reportValidity()) return;
  if (value.value.trim() || note.value.trim() || !["value", "noted"].includes(mode)) lines.save(entry);
  else lines.discard(entry);
  moveOn(entry);
}

/** Sends again what was saved, and nothing that has only been typed or chosen since. */
function retry() {
  const refused = inState("refused");
  refused.forEach(lines.backOut);
  const edited = refused.find((entry) => !lines.isConfirmed(entry));
  refused.filter(lines.isConfirmed).forEach(lines.save);
  if (!edited) return;
  lines.focusOn(edited);
  toast(`Row ${edited.dataset.row} has been changed since. Press Enter to save it as it stands.`, "warning");
}

/** Asks first whether the server is there: a line that is being sent cannot be edited. */
async function resend() {
  const unsent = () => inState("refused").filter((entry) => lines.draftOf(entry)?.unsent && lines.isConfirmed(entry));
  if (!unsent().length) return;
  const health = await fetch("/healthz", { signal: AbortSignal.timeout(RESEND_MILLISECONDS) }).catch(() => {});
  if (health?.ok) unsent().forEach(lines.save);
}

function showSummary() {
  const refused = [...new Set(inState("refused").map((entry) => entry.dataset.row))];
  const alarm = document.getElementById("unsaved");
  alarm.hidden = !refused.length;
  alarm.querySelector("b").textContent = refused.length ? `Not saved: row${refused.length > 1 ? "s" : ""} ${refused.join(", ")}` : "";
  const others = lines.othersWithUnsaved().join(" and ");
  const note = document.getElementById("others-unsaved");
  note.hidden = !others;
  note.textContent = others && `This browser keeps unsaved results of ${others}, who should open the bench here again.`;
  document.getElementById("no-entries").hidden = lines.entries().length > 0;
  document.getElementById("print").hidden = !lines.entries().length;
  document.getElementById("tidy").hidden = !lines.entries().some(isFinished);
}

function onEntry(type, selector, handle) {
  on(type, `.entry ${selector}`, (target, event) => {
    if (!lines.isBusy(entryAround(target))) handle(entryAround(target), target, event);
  });
}

on("submit", ".entry form", (form, event) => {
  event.preventDefault();
  submit(entryAround(form));
});
onEntry("input", "[name]", lines.noteTyping);
onEntry("click", "[data-enters]", (entry, { dataset }) => lines.enterMode(entry, dataset.enters, dataset.measurement));
onEntry("click", "[data-leaves]", (entry) => {
  lines.discard(entry);
  lines.focusOn(entry);
});
onEntry("click", "[data-answer]", (entry, button) => {
  lines.fieldsOf(entry).value.value = button.dataset.answer;
  commit(entry);
});
onEntry("input", "[name=value]", (entry, field, event) => {
  if (entry.dataset.mode !== "value" || event.inputType !== "insertText" || !answerByKey(entry)) return;
  const typed = field.value;
  const isAlone = () => field.value === typed && field === document.activeElement && !lines.isBusy(entry);
  setTimeout(() => {
    if (!isAlone()) return;
    savedByKeyAt = performance.now();
    commit(entry);
  }, LONE_KEY_MILLISECONDS);
});
// A phone's keypad for numbers has none of these signs.
onEntry("click", "[data-sign]", (entry) => {
  const field = lines.fieldsOf(entry).value;
  field.value = field.value.trim().replace(/^([<>]?)(-?)/, (_, limit, minus) => limit + (minus ? "" : "-"));
  field.focus();
  lines.noteTyping(entry);
});
onEntry("click", "[data-limit]", (entry, button) => {
  const field = lines.fieldsOf(entry).value;
  const [, sign, number] = field.value.trim().match(/^([<>]?)(.*)$/);
  field.value = { "": "<", "<": ">", ">": "" }[sign] + (number || (sign ? "" : button.dataset.limit));
  field.focus();
  lines.noteTyping(entry);
});
onEntry("paste", "[name=value]", (entry, field, event) => {
  // A one-line box would join the cells 1 and 234 into the number 1 234.
  if (!/[\t\n]/.test(event.clipboardData.getData("text").trim())) return;
  event.preventDefault();
  toast("That is several cells. Paste one value, or upload the worksheet below.", "warning");
});

on("keydown", ".entry", (entry, event) => {
  const neighbour = { ArrowUp: entry.previousElementSibling, ArrowDown: entry.nextElementSibling }[event.key];
  if (neighbour && !event.target.matches("select")) {
    event.preventDefault();
    lines.focusOn(neighbour);
  } else if (event.key === "Escape" && !lines.isBusy(entry)) {
    lines.backOut(entry);
    lines.focusOn(entry);
  }
});
on("keydown", "body", (_, event) => {
  const isTyping = event.target.matches("input, textarea") && (event.target.name !== "value" || event.target.value);
  if (event.key !== "/" || isTyping) return;
  event.preventDefault();
  scanBox.focus();
});

onSubmit("#scan", async () => {
  // Selected, so that the next scan replaces an id that was refused.
  scanBox.select();
  const scanned = scanBox.value;
  const rowId = scanned.trim();
  // A line that awaits its value needs no server, which may be slow or down.
  if (!lines.entryOf(rowId)?.dataset.mode) await lines.load([rowId], { atTop: true });
  // Moving now would cut a value in two, and save its tail.
  if (scanBox.value !== scanned) return toast(`You typed before row ${rowId} had opened. Scan it again.`, "warning");
  scanBox.value = "";
  goTo(rowId);
});
onStrayScan(open);
// On a shared browser, the last reader's answers must leave the screen.
holderBox.addEventListener("change", () => attempt(document.getElementById("bench"), reloadAll));
on("click", "#tidy", () => {
  lines.clear((its) => its.every(isFinished));
  forgetSpentClaims();
});
on("click", "#retry", retry);
on("click", "#show-unsaved", () => lines.focusOn(inState("refused")[0]));

setUpCheckedUpload(worksheetForm, {
  label: ({ accepted, unchanged }) => (accepted ? `Record ${counted(accepted, "result")}` : unchanged && "Record any new notes"),
  describe: (answer) => [
    ...describeResults(answer, "The file"),
    undoButton(worksheetForm, `/v1/studies/${studyId}`, answer, { by: lines.typedName(), done: reloadAll }),
  ],
  further: () => lines.typedName() && { recorded_by: lines.typedName() },
  done: reloadAll,
});

lines.list.addEventListener("changed", showSummary);
addEventListener("online", resend);
setInterval(resend, RESEND_MILLISECONDS);
document.addEventListener("refreshed", lines.catchUp);
setInterval(async () => document.hidden || ((await lines.catchUp()) && refresh()), CATCH_UP_MILLISECONDS);
addEventListener("beforeunload", (event) => inState("saving").length + inState("refused").length && event.preventDefault());
document.addEventListener("visibilitychange", () => document.hidden || attempt(document.getElementById("bench"), reloadAll));

attempt(document.getElementById("bench"), reloadAll);

// From a link, or from a scan that came before this script and so was sent as a plain form.
const linked = new URLSearchParams(location.search).get("row_id");
history.replaceState(null, "", location.pathname);
if (linked && scanBox.value) toast(`You typed before row ${linked} had opened. Scan it again.`, "warning");
else if (linked) open(linked);
