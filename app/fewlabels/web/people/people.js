// Make a token, and show it once: as a link, a QR code and text.

import { send } from "../shared/scripts/api.js";
import { on, parsed, toast } from "../shared/scripts/dom.js";
import { bodyOf, finish, onSubmit, sendFrom } from "../shared/scripts/forms.js";
import { signIn } from "../shared/scripts/session.js";

const handover = document.getElementById("handover");
const part = (name) => handover.querySelector(`[data-shows=${name}]`);
const IS_LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(location.hostname);

function show(made) {
  // A browser never sends what follows the #, so no log of a server or a proxy can hold it.
  part("link").value = `${location.origin}/sign-in#token=${made.token}`;
  part("token").value = made.token;
  part("name").textContent = made.name;
  part("code").replaceChildren();
  part("loopback").hidden = !IS_LOOPBACK;
  handover.hidden = false;
  handover.focus();
}

function putAway() {
  handover.hidden = true;
  part("link").value = part("token").value = "";
  part("code").replaceChildren();
}

onSubmit("#new-token", async (form) => {
  const isFirst = "first" in form.dataset;
  const made = await sendFrom(form, "POST", "/v1/tokens", bodyOf(form));
  // Before anything else can fail: this is the only copy.
  show(made);
  if (isFirst) await signIn(made.token, true);
  await finish(form, isFirst ? `You are signed in as ${made.name}.` : `Made a token for ${made.name}.`);
  const { svg } = await send("POST", "/people/qr-code", { body: { link: part("link").value } });
  if (part("token").value === made.token) part("code").replaceChildren(...parsed(svg).children);
});

on("click", "[data-copies]", (button) => {
  part(button.dataset.copies).select();
  // navigator.clipboard is missing over plain HTTP.
  toast(document.execCommand("copy") ? "Copied." : "Selected. Copy it with your keyboard.");
});
on("click", "#put-away", putAway);
// Or the Back button would bring the secret back.
addEventListener("pagehide", putAway);
