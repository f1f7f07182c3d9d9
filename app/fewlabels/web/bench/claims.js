// The claims that this browser works on, and their lease.

import { send } from "../shared/scripts/api.js";
import { clear, entries, focusOn, linesOf, list, load, typedName } from "./entries.js";
import { keep, recall, studyId } from "./memory.js";
import { localTime, on, toast } from "../shared/scripts/dom.js";
import { bodyOf, forget, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { refresh } from "../shared/scripts/live.js";
import { Problem, attempt } from "../shared/scripts/problems.js";

const CHECK_MILLISECONDS = 30_000;
const bench = document.getElementById("bench");
const form = document.getElementById("claim");

const held = () => recall("claims") ?? [];
const isOpen = (entry) => entry.dataset.restingMode === "value";
const isIn = ({ id }) => entries().some((entry) => entry.dataset.claim === id);
/** Held still, or held once and without a result yet. */
const isLeftOf = (claim) => isIn(claim) || entries().some((entry) => isOpen(entry) && claim.rows.includes(entry.dataset.row));

export function reloadAll() {
  return load(recall("rows") ?? []);
}

/** Each scan makes a claim, so those of rows that have left the bench must not pile up. */
export function forgetSpentClaims() {
  keep("claims", held().filter(isLeftOf));
}

function drop(claimId) {
  keep("claims", held().filter(({ id }) => id !== claimId));
}

function hold({ id, expires_at, items }) {
  const rows = items.map((item) => item.row_id);
  for (const entry of rows.flatMap(linesOf)) entry.dataset.claim = id;
  keep("claims", [...held().filter((claim) => claim.id !== id), { id, expires_at, rows }]);
}

/** So that nobody's claim is given a row that was scanned. A result is taken either way, so a failure is only told. */
export async function holdScanned(rowId) {
  const lines = linesOf(rowId);
  if (lines[0].dataset.holder || !lines.some(({ dataset }) => ["pending", "failed"].includes(dataset.status))) return;
  const body = { row_id: rowId, holder: typedName() };
  try {
    const claim = await send("POST", `/studies/${studyId}/bench/claims`, { body, promptly: true });
    if (claim.items.length) hold(claim);
    await load([rowId]);
    refresh();
  } catch (problem) {
    toast(`Row ${rowId} may not be held for you. ${problem.message}`, "warning");
  }
}

async function bringToBench(claim) {
  hold(claim);
  await load(claim.items.map((item) => item.row_id));
  const first = entries().find((entry) => entry.dataset.mode);
  if (first) focusOn(first);
  refresh();
}

/** A claim may be gone, or hold nothing any more. Its lines then say so. */
function unlessGone(problem) {
  if (!["not_found", "claim_expired"].includes(problem.code)) throw problem;
}

async function renew(claim) {
  const { expires_at } = await send("POST", `/v1/claims/${claim.id}/renewal`, { body: {} });
  keep("claims", held().map((one) => (one.id === claim.id ? { ...one, expires_at } : one)));
}

async function release(claimId) {
  const rows = held().find(({ id }) => id === claimId)?.rows ?? [];
  await send("DELETE", `/v1/claims/${claimId}`).catch(unlessGone);
  drop(claimId);
  clear((lines) => (lines.some(({ dataset }) => dataset.status === "pending") || lines.every(isOpen)) && rows.includes(lines[0].dataset.row));
}

function newsOf(entry, claims) {
  const lines = linesOf(entry.dataset.row);
  if (entry.matches(".mine") || !claims.some(({ rows }) => rows.includes(entry.dataset.row))) return "";
  if (lines.every(({ dataset }) => dataset.status === "available")) return "Its batch was cancelled. A result is still taken.";
  return lines.some(({ dataset }) => dataset.status === "pending") ? "No longer held for you. Someone else may measure it." : "";
}

function showLease() {
  const claims = held().filter(isLeftOf);
  const active = claims.filter(isIn);
  const end = Math.min(...active.map(({ expires_at }) => Date.parse(expires_at)));
  const lease = document.getElementById("lease");
  lease.className = end < Date.now() ? "caution" : "hint";
  lease.textContent = !active.length ? ""
    : end < Date.now() ? "The lease has ended, so others may be given these rows. Renew it; results are taken either way."
    : `Held for you until ${localTime(end)}`;
  document.getElementById("renew").hidden = !active.length;
  document.getElementById("release").hidden = !claims.length;
  for (const entry of entries()) {
    entry.classList.toggle("mine", active.some(({ id }) => id === entry.dataset.claim));
    const news = entry.querySelector("[data-news]");
    if (news) news.hidden = !(news.textContent = newsOf(entry, claims));
  }
}

function onBenchClick(selector, work) {
  on("click", selector, (button) =>
    attempt(bench, async () => {
      await work(button);
      await Promise.all([reloadAll(), refresh()]);
    }),
  );
}

onSubmit("#claim", async () => {
  const claim = await sendFrom(form, "POST", `/v1/studies/${studyId}/claims`, bodyOf(form));
  if (claim.items.length) await bringToBench(claim);
  forget(form);
  if (!claim.items.length) throw new Problem({ detail: "No row is free: each is finished, or held by someone." });
});

onBenchClick("#renew", async () => {
  for (const claim of held().filter(isIn)) await renew(claim).catch(unlessGone);
  await reloadAll();
  const isHeld = held().some(isIn);
  toast(isHeld ? "The lease is renewed." : "These rows are no longer held for you.", isHeld ? "" : "warning");
});
onBenchClick("#release", async () => {
  for (const { id } of held().filter(isLeftOf)) await release(id);
});
onBenchClick("[data-releases]", async ({ dataset }) => {
  for (const id of dataset.releases.split(" ")) await release(id);
});
onBenchClick("[data-adopts]", async ({ dataset }) => {
  for (const id of dataset.adopts.split(" ")) await bringToBench(await send("GET", `/v1/claims/${id}`));
});

form.holder.value = recall("holder") ?? "";
form.holder.addEventListener("change", () => keep("holder", form.holder.value));
list.addEventListener("changed", showLease);
setInterval(showLease, CHECK_MILLISECONDS);
