// Signing in and out. A session that ends is renewed in a dialog, so the page keeps what was typed.

import { on, toast } from "./dom.js";
import { Problem, attempt, problemOf, unreachable } from "./problems.js";

const csrf = document.querySelector("meta[name=csrf-token]");
const dialog = document.getElementById("sign-in-again");
const LINKED_TOKEN = /#token=([\w-]+)$/;
let asking;

export function csrfHeader() {
  return { "X-CSRF-Token": csrf.content };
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

export async function signIn(token, remember) {
  // Basic, because a header cannot hold every character that may be pasted.
  const bytes = new TextEncoder().encode(`:${token}`);
  const authorization = { Authorization: `Basic ${btoa(String.fromCharCode(...bytes))}` };
  csrf.content = (await (await post(`/sign-in?remember=${remember}`, authorization)).json()).csrf_token;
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
    await signIn(pasted.match(LINKED_TOKEN)?.[1] ?? pasted, form.remember.checked);
    if (!dialog) return location.pathname === "/sign-in" ? location.replace("/") : location.reload();
    form.reset();
    dialog.close("signed-in");
    document.dispatchEvent(new Event("signed-in"));
  });
});

on("click", "#sign-out", () =>
  post("/sign-out").then(() => location.reload(), (error) => toast(error.message, "bad")),
);
