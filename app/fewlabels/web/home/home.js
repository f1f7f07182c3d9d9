// Search the studies while the words are typed.

import { on } from "../shared/scripts/dom.js";
import { refresh } from "../shared/scripts/live.js";

const PAUSE_MILLISECONDS = 200;
let timer;

on("input", "#find [name=search]", (field) => {
  const address = new URL(location);
  address.searchParams.set("search", field.value);
  address.searchParams.delete("offset");
  clearTimeout(timer);
  timer = setTimeout(() => {
    history.replaceState(null, "", address);
    refresh();
  }, PAUSE_MILLISECONDS);
});
