// The claims that this browser works on, and their lease.

import { send } from "./api.js";
import { clear, entries, focusOn, list, load } from "./bench_entries.js";
import { keep, recall, studyId } from "./bench_memory.js";
import { localTime, on, toast } from "./dom.js";
import { bodyOf, forget, onSubmit, sendFrom } from "./forms.js";
import { refresh } from "./live.js";
import { Problem, attempt } from "./problems.js";

const CHECK_MILLISECONDS = 30_000;
const bench = document.getElementById("bench");
const form = document.getElementById("claim");

const held = () => recall("claims") ?? [];
const isWaiting = (entry) => entry.dataset.status === "pending";

export function reloadAll() {
  return load(recall("rows") ?? []);
}

function drop(claimId) {
  keep("claims", held().filter(({ id }) => id !== claimId));
}

function hold({ id, holder, expires_at, items }) {
  drop(id);
  if (items.length) keep("claims", [...held(), { id, holder, expires_at, rows: items.map((item) => item.row_id) }]);
}

async function bringToBench(claim) {
  hold(claim);
  await load(claim.items.map((item) => item.row_id));
  const first = entries().find((entry) => entry.dataset.mode);
  if (first) focusOn(first);
  refresh();
}

/** A claim that is gone, or that holds nothing any more, is simply forgotten. */
async function unlessGone(claimId, work) {
  try {
    await work();
  } catch (problem) {
    if (!["not_found", "claim_expired"].includes(problem.code)) throw problem;
    drop(claimId);
  }
}

async function release(claimId) {
  const rows = held().find(({ id }) => id === claimId)?.rows ?? [];
  await unlessGone(claimId, () => send("DELETE", `/v1/claims/${claimId}`));
  drop(claimId);
  clear((lines) => lines.some(isWaiting) && rows.includes(lines[0].dataset.row));
}

function showLease() {
  const unfinished = entries().filter((entry) => isWaiting(entry) || entry.dataset.holder);
  const active = held().filter(({ rows }) => unfinished.some((entry) => rows.includes(entry.dataset.row)));
  const end = Math.min(...active.map(({ expires_at }) => Date.parse(expires_at)));
  const lease = document.getElementById("lease");
  lease.className = end < Date.now() ? "caution" : "hint";
  lease.textContent = !active.length ? ""
    : end < Date.now() ? "The lease has ended, so others may be given these rows. Renew it; results are taken either way."
    : `Held for you until ${localTime(end)}`;
  for (const id of ["renew", "release"]) document.getElementById(id).hidden = !active.length;
  for (const entry of entries()) {
    const { row, holder } = entry.dataset;
    entry.classList.toggle("mine", active.some((claim) => claim.holder === holder && claim.rows.includes(row)));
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
  for (const { id } of held()) {
    await unlessGone(id, async () => hold(await send("POST", `/v1/claims/${id}/renewal`, { body: {} })));
  }
  toast(held().length ? "The lease is renewed." : "These rows are no longer held for you.", held().length ? "" : "warning");
});
onBenchClick("#release", async () => {
  for (const { id } of held()) await release(id);
});
onBenchClick("[data-releases]", (button) => release(button.dataset.releases));
onBenchClick("[data-adopts]", async (button) => bringToBench(await send("GET", `/v1/claims/${button.dataset.adopts}`)));

form.holder.value = recall("holder") ?? "";
form.holder.addEventListener("input", () => keep("holder", form.holder.value));
list.addEventListener("changed", showLease);
setInterval(showLease, CHECK_MILLISECONDS);
