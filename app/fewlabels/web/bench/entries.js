// The lines on the bench. The server draws each; this lays over it what is typed and not yet saved.

import { fetchHtml, keyed, send } from "../shared/scripts/api.js";
import { keep, recall, recallAll, studyId } from "./memory.js";
import { toast } from "../shared/scripts/dom.js";
import { oneAtATime } from "../shared/scripts/live.js";
import { morph } from "../shared/scripts/morph.js";
import { person } from "../shared/scripts/session.js";

export const list = document.getElementById("entries");
// Few enough that long ids still fit a proxy's limit on an address.
const IDS_PER_REQUEST = 25;
const FIELDS = ["value", "status", "note", "reason"];
const PROMPTS = {
  correction: "The right value, and why it changes:",
  replicate: "A further reading of the same row:",
  retraction: "Why is it withdrawn?",
  failure: "The row's value is withdrawn. Why?",
};
const OVERTAKEN = "This row has got a result meanwhile.";
const UNANSWERED = "The page closed before the server answered.";
const UNREACHABLE = "The server cannot be reached.";
const WILL_GO = "It is kept here, and goes by itself when the server answers again.";
// What is no verdict on the entry, so that it may simply be sent again.
const PASSING = ["unreachable", "storage_unavailable", "unexpected"];
const CONFLICT = "The row has another result already. Choose Correct or Add replicate to record yours, or discard it.";
// By line: when what it shows was known. Answers can overtake each other, and an older one must not undo a save.
const knownAt = new Map();
let clock = 0;

export const entries = () => [...list.children];
// A row has a line for each response. The first response's has no name.
const keyOf = ({ dataset }) => [dataset.row, dataset.response].filter(Boolean).join("\n");
export const linesOf = (rowId) => entries().filter((entry) => entry.dataset.row === rowId);
/** The row's first line that awaits anything, or else its first. */
export const entryOf = (rowId) => linesOf(rowId).find((entry) => entry.dataset.mode && !isBusy(entry)) ?? linesOf(rowId)[0];
const entryLike = (entry) => entries().find((other) => keyOf(other) === keyOf(entry));
export const fieldsOf = (entry) => entry.querySelector("form").elements;
export const draftOf = (entry) => recall(`draft ${keyOf(entry)}`, entry.dataset.reader);
export const typedName = () => recall("holder")?.trim() || undefined;
const readerNow = () => person || typedName() || "";
export const isBusy = (entry) => ["saving", "saved"].includes(entry.dataset.state);

function announceChange() {
  list.dispatchEvent(new Event("changed"));
}

function keepDraft(entry, draft, reader = entry.dataset.reader) {
  keep(`draft ${keyOf(entry)}`, draft, reader);
}

/** The other people whose saves wait in this browser. */
export function othersWithUnsaved() {
  const readers = recallAll("draft ").filter((draft) => draft?.fault && draft.reader).map((draft) => draft.reader);
  return [...new Set(readers)].filter((reader) => reader.toLowerCase() !== readerNow().toLowerCase());
}

async function fetchLines(path, { atTop, ...options }) {
  const [askedAt, reader] = [++clock, readerNow()];
  const fetched = [...(await fetchHtml(`/studies/${studyId}/bench/${path}`, options)).children];
  for (const entry of fetched) {
    entry.dataset.reader = reader;
    // Without `atTop`, only what is on the bench is wanted: a line may have been cleared meanwhile.
    if (atTop !== undefined || entryOf(entry.dataset.row)) place(entry, atTop, askedAt);
  }
  return fetched.length;
}

/** Learns what others have done to the rows on the bench. Resolves to whether they have done anything. */
export const catchUp = oneAtATime(async () => {
  if (!entries().length) return false;
  const stampOf = ({ reader, stamp }) => (reader === readerNow() ? stamp : "another reader's");
  const stamps = Object.fromEntries(entries().map(({ dataset }) => [dataset.row, stampOf(dataset)]));
  // The page says by itself when the server is out of reach.
  const changed = await fetchLines("changes", { body: { stamps, reader: typedName() }, quietly: true }).catch(() => 0);
  if (changed) announceChange();
  return changed > 0;
});

/** Fetches these rows' lines afresh, and adds those that are not on the bench yet. */
export async function load(rowIds, { atTop = false } = {}) {
  for (let start = 0; start < rowIds.length; start += IDS_PER_REQUEST) {
    const query = new URLSearchParams(rowIds.slice(start, start + IDS_PER_REQUEST).map((id) => ["row_id", id]));
    if (typedName()) query.set("reader", typedName());
    await fetchLines(`entries?${query}`, { atTop });
  }
  const kept = recall("rows") ?? [];
  const added = rowIds.filter((id) => !kept.includes(id));
  keep("rows", atTop ? [...added, ...kept] : [...kept, ...added]);
  announceChange();
}

function place(entry, atTop, askedAt) {
  const present = entryLike(entry);
  if (present && askedAt < knownAt.get(keyOf(entry))) return;
  knownAt.set(keyOf(entry), askedAt);
  if (present?.dataset.state === "saving") return;
  adoptNameless(entry);
  if (present) return update(present, entry);
  showDraft(entry);
  if (entryOf(entry.dataset.row)) linesOf(entry.dataset.row).at(-1).after(entry);
  else if (atTop) list.prepend(entry);
  else list.append(entry);
}

/** Without tokens, what was typed before any name belongs to the first that is given. */
function adoptNameless(entry) {
  const nameless = !person && entry.dataset.reader && recall(`draft ${keyOf(entry)}`, "");
  if (!nameless || draftOf(entry)) return;
  keepDraft(entry, nameless);
  keepDraft(entry, undefined, "");
}

/** In place, and leaving a box in use open: news may come between two keys of one value. */
function update(present, fresh) {
  const focused = present.contains(document.activeElement) && document.activeElement;
  const isInUse = focused === fieldsOf(present).value && present.dataset.mode === "value" && !isBusy(present);
  morph(present, fresh);
  showDraft(present, isInUse ? "value" : undefined);
  if (focused && !focused.offsetParent) focusOn(present);
}

/** Takes rows off the bench, but never one that holds typing. `unwanted` is given a row's lines. */
export function clear(unwanted) {
  const gone = entries().filter(({ dataset }) => unwanted(linesOf(dataset.row)) && !linesOf(dataset.row).some(draftOf));
  keep("rows", (recall("rows") ?? []).filter((id) => !gone.some((entry) => entry.dataset.row === id)));
  gone.forEach((entry) => entry.remove());
  announceChange();
}

function showDraft(entry, mode = entry.dataset.restingMode) {
  const draft = draftOf(entry) ?? { mode };
  const isOvertaken = draft.mode === "value" && !draft.fault && entry.querySelector(".reading b");
  const fault = entry.querySelector("[data-fault]");
  entry.dataset.mode = draft.mode;
  entry.dataset.state = draft.fault ? "refused" : "";
  entry.querySelector("[data-prompt]").textContent = isOvertaken ? OVERTAKEN : (PROMPTS[draft.mode] ?? "");
  fault.hidden = !draft.fault;
  fault.textContent = draft.fault ? `Not saved. ${draft.fault} ${draft.unsent && isConfirmed(entry) ? WILL_GO : ""}` : "";
  for (const name of FIELDS) {
    fieldsOf(entry)[name].value = draft[name] ?? (name === "status" ? "failed" : "");
    fieldsOf(entry)[name].readOnly = false;
  }
}

/** Where only one row shows at a time, it becomes this one. */
export function reveal(entry) {
  entry.dispatchEvent(new Event("wanted", { bubbles: true }));
}

export function focusOn(entry) {
  reveal(entry);
  const name = { outcome: "note", failure: "reason", retraction: "reason" }[entry.dataset.mode] ?? "value";
  const target = entry.dataset.mode ? fieldsOf(entry)[name] : entry.querySelector("[data-enters]") ?? entry;
  target.focus({ preventScroll: true });
  target.select?.();
  entry.scrollIntoView({ block: "nearest" });
}

export function noteTyping(entry) {
  const typed = Object.fromEntries(FIELDS.map((name) => [name, fieldsOf(entry)[name].value]));
  const isEmpty = entry.dataset.mode === entry.dataset.restingMode && !typed.value && !typed.note;
  if (isEmpty) return discard(entry);
  keepDraft(entry, { ...draftOf(entry), ...typed, mode: entry.dataset.mode });
}

export function enterMode(entry, mode, measurement) {
  const draft = draftOf(entry);
  // After a conflict it is no typing mistake that is corrected.
  const reason = mode === "correction" && !draft?.value ? "Typing mistake" : "";
  keepDraft(entry, { ...draft, mode, measurement, reason, before: draft });
  showDraft(entry);
  focusOn(entry);
}

/** Back to what the line held before its mode was chosen. What was confirmed is only ever discarded by name. */
export function backOut(entry) {
  const draft = draftOf(entry);
  if (!draft || draft.mode === entry.dataset.restingMode || isConfirmed(entry)) return;
  if (!draft.before && draft.fault) return;
  keepDraft(entry, draft.before);
  showDraft(entry);
  announceChange();
}

/** Whether the line still says just what it said when it was saved. */
export function isConfirmed(entry) {
  const draft = draftOf(entry);
  return !!draft?.sent && draft.sent.text === JSON.stringify(requestFor(entry, draft)[1]);
}

export function discard(entry) {
  keepDraft(entry, undefined);
  showDraft(entry);
  announceChange();
}

export function refuse(entry, fault, unsent) {
  const { mode, reader } = entry.dataset;
  keepDraft(entry, { ...draftOf(entry), mode, reader, fault, unsent });
  showDraft(entry);
  announceChange();
}

function requestFor({ dataset }, { mode, measurement, value, status, note, reason }) {
  const row = { row_id: dataset.row, response: dataset.response || undefined };
  if (mode === "retraction") {
    return ["retractions", measurement ? { measurement_id: measurement, reason } : { ...row, reason }];
  }
  const second = "second" in dataset ? { mode: "second" } : {};
  const fields = {
    value: { value, ...second },
    noted: { value: value || undefined, note, ...second },
    outcome: { status, note: note || undefined, ...second },
    failure: { status, mode: "correction", reason },
    replicate: { value, mode },
    correction: { value, mode, reason, corrects: measurement },
  };
  return ["measurements", { measurements: [{ ...row, ...fields[mode] }] }];
}

function lock(entry) {
  entry.dataset.state = "saving";
  entry.querySelector("[data-fault]").hidden = true;
  for (const name of FIELDS) fieldsOf(entry)[name].readOnly = true;
  announceChange();
}

/** Nothing changes the line until the promise has settled. */
export function lockedUntil(entry, promise) {
  lock(entry);
  return promise.finally(() => showDraft(entry));
}

export async function save(entry) {
  const rowId = entry.dataset.row;
  const draft = draftOf(entry);
  const [path, body] = requestFor(entry, draft);
  // The name is part of the request, which must not change under its key.
  const sent = isConfirmed(entry) ? draft.sent : { ...keyed(undefined, body), by: typedName() };
  const query = sent.by && path === "measurements" ? `?${new URLSearchParams({ recorded_by: sent.by })}` : "";
  if (path === "retractions") body.recorded_by = sent.by;
  keepDraft(entry, { ...draft, sent, reader: entry.dataset.reader, fault: UNANSWERED, unsent: true, before: undefined });
  lock(entry);
  let answer;
  try {
    answer = await send("POST", `/v1/studies/${studyId}/${path}${query}`, { body, key: sent.key, promptly: true });
  } catch (problem) {
    const isConflict = problem.code === "measurement_conflict";
    const said = problem.code === "unreachable" ? UNREACHABLE : (problem.faults?.[0]?.message ?? problem.message);
    const fault = isConflict && problem.fields.includes("mode") ? CONFLICT : said;
    refuse(entry, fault, PASSING.includes(problem.code));
    if (isConflict) await load([rowId]);
    return;
  }
  keepDraft(entry, undefined);
  entry.dataset.state = "saved";
  knownAt.set(keyOf(entry), ++clock);
  announceChange();
  // The line shows its own flag, but may have scrolled out of sight by now.
  const { top, bottom } = entry.getBoundingClientRect();
  const flags = top < 0 || bottom > innerHeight ? (answer.flags ?? []) : [];
  const cautions = [...flags.map((flag) => `Check ${rowId}. ${flag.message}`), ...(answer.notices ?? [])];
  if (cautions.length) toast(cautions.join(" "), "warning");
  else if (draft.mode === "noted" && !draft.value) toast(`The note on ${rowId} is in the history.`);
  await load([rowId]).catch(() => {});
}
