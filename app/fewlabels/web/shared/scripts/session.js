// Signing in and out. A session that ends is renewed in a dialog, so the page keeps what was typed.

import { on, toast } from "./dom.js";
import { Problem, attempt, problemOf, unreachable } from "./problems.js";

const dialog = document.getElementById("sign-in-again");
const LINKED_TOKEN = /#token=([\w-]+)$/;
const tabs = new BroadcastChannel("person");
/** Whom this page was made for. Nobody, on a server without tokens. */
export const person = document.querySelector("meta[name=person]").content;
let asking;
let ownKey = "";

/** The key to write with is in no page and no cookie, where another server of this host could get at it. */
function keptKey(name, key) {
  try {
    if (key) localStorage.setItem(`sign-in:${name}`, key);
    return localStorage.getItem(`sign-in:${name}`);
  } catch {
    return null; // Without storage, each page asks for the token before it writes.
  }
}

/** What one person saw or typed must not stay before the next, nor be sent under their name. */
function leaveUnless(newcomer) {
  if (!person || newcomer === person) return false;
  addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), true);
  location.reload();
  return true;
}

tabs.addEventListener("message", ({ data }) => leaveUnless(data));

export function csrfHeader() {
  return { "X-CSRF-Token": keptKey(person) ?? ownKey };
}

/** Resolves to whether the user did. Requests that fail together share one dialog. */
export function signInAgain() {
  asking ??= new Promise((resolve) => {
    dialog.returnValue = "";
    dialog.addEventListener("close", () => {
      asking = undefined;
      resolve(dialog.returnValue === "signed-in");
    }, { once: true });
    dialog.showModal();
  });
  return asking;
}

async function post(url, headers) {
  const response = await fetch(url, { method: "POST", headers: { ...csrfHeader(), ...headers } }).catch(() => {
    throw unreachable();
  });
  if (response.status === 401) {
    throw new Problem({ detail: "That token is unknown, or was revoked. Check that you copied all of it." });
  }
  if (!response.ok) throw await problemOf(response);
  return response;
}

/** Resolves to whether this page goes on. */
export async function signIn(token, remember) {
  // Basic, because a header cannot hold every character that may be pasted.
  const bytes = new TextEncoder().encode(`:${token}`);
  const authorization = { Authorization: `Basic ${btoa(String.fromCharCode(...bytes))}` };
  const answer = await (await post(`/sign-in?remember=${remember}`, authorization)).json();
  ownKey = answer.csrf_token;
  keptKey(answer.person, ownKey);
  tabs.postMessage(answer.person);
  return !(dialog && leaveUnless(answer.person));
}

/** It waits for a tap, so that no link can change unnoticed whose name results are recorded under. */
function takeTokenFromLink() {
  const [, token] = location.hash.match(LINKED_TOKEN) ?? [];
  if (!token) return;
  history.replaceState(null, "", location.pathname);
  const form = document.getElementById("sign-in");
  form.token.value = token;
  document.getElementById("from-link").hidden = false;
  form.querySelector(".primary").focus();
}

if (!dialog) {
  takeTokenFromLink();
  addEventListener("hashchange", takeTokenFromLink);
}

on("submit", "#sign-in", (form, event) => {
  event.preventDefault();
  attempt(form, async () => {
    const pasted = form.token.value.trim();
    if (!(await signIn(pasted.match(LINKED_TOKEN)?.[1] ?? pasted, form.remember.checked))) return;
    if (!dialog) return location.pathname === "/sign-in" ? location.replace("/") : location.reload();
    form.reset();
    dialog.close("signed-in");
    document.dispatchEvent(new Event("signed-in"));
  });
});

async function signOut() {
  await post("/sign-out");
  tabs.postMessage("");
  if (!leaveUnless("")) location.reload();
}

on("click", "#sign-out", () => signOut().catch((error) => toast(error.message, "bad")));
