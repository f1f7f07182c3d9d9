// Requests to this server. Each throws a Problem unless it succeeds.

import { parsed } from "./dom.js";
import { Problem, problemOf, unreachable } from "./problems.js";
import { csrfHeader, signInAgain } from "./session.js";

// A save that hangs must not look like one that worked. Its key makes it safe to send again.
const SAVE_MILLISECONDS = 30_000;

/** crypto.randomUUID is missing over plain HTTP. */
function newKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** An Idempotency-Key that stays the same for as long as the same thing is asked. */
export function keyed(earlier, asked) {
  const text = JSON.stringify(asked);
  return earlier && earlier.text === text ? earlier : { text, key: newKey() };
}

async function answered(transmit, { quietly = false } = {}) {
  for (;;) {
    const response = await transmit().catch((error) => {
      throw error instanceof Problem ? error : unreachable();
    });
    if (response.ok) return response;
    if (response.status !== 401) throw await problemOf(response);
    if (quietly || !(await signInAgain())) throw new Problem({ code: "unauthorized", detail: "You are signed out." });
  }
}

export async function send(method, url, { body, key, headers, promptly } = {}) {
  const response = await answered(() =>
    fetch(url, {
      method,
      body: JSON.stringify(body),
      headers: { ...csrfHeader(), ...(key && { "Idempotency-Key": key }), ...headers },
      signal: promptly ? AbortSignal.timeout(SAVE_MILLISECONDS) : undefined,
    }),
  );
  return response.status === 204 ? null : response.json();
}

/** A page or a part of one. `quietly` never asks the user to sign in; a `body` is posted as JSON. */
export async function fetchHtml(url, { body, ...options } = {}) {
  const transmit = () => fetch(url, body && { method: "POST", body: JSON.stringify(body), headers: csrfHeader() });
  return parsed(await (await answered(transmit, options)).text());
}

export async function download(url) {
  const response = await answered(() => fetch(url, { headers: csrfHeader() }));
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const [, encoded] = disposition.match(/filename\*=UTF-8''(.+)/) ?? [];
  const [, plain] = disposition.match(/filename="(.+?)"/) ?? new URL(url).pathname.match(/([^/]+)$/);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: encoded ? decodeURIComponent(encoded) : plain }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** By XMLHttpRequest, since fetch tells nothing of an upload's progress. */
export async function sendFile(url, file, key, onProgress) {
  const transmit = () =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open("POST", url);
      for (const header of Object.entries({ ...csrfHeader(), "Idempotency-Key": key })) request.setRequestHeader(...header);
      request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
      request.onload = () => {
        const headers = { "Content-Type": request.getResponseHeader("Content-Type") };
        resolve(new Response(request.responseText, { status: request.status, headers }));
      };
      request.onerror = () =>
        reject(new Problem({ detail: "The file was not sent. Check the network; if the file has changed, choose it again." }));
      const body = new FormData();
      body.append("file", file);
      request.send(body);
    });
  return (await answered(transmit)).json();
}
