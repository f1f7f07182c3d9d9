// Sorting and filtering the coefficient plot. Terms stay with their covariate, which goes by its first.

import { on } from "../shared/scripts/dom.js";

const RANKS = {
  model: ({ place }) => +place,
  highest: ({ size }) => -size,
  lowest: ({ size }) => +size,
  largest: ({ size }) => -Math.abs(size),
  clearest: ({ p }) => +p,
};

function arrange() {
  const choice = document.getElementById("effect-choice");
  const table = document.querySelector("#coefficient-plot table");
  if (!choice || !table) return;
  const words = choice.querySelector("[type=search]").value.toLowerCase().split(/\s+/);
  const onlyClear = choice.querySelector("[type=checkbox]").checked;
  const rank = (line) => {
    const value = line && RANKS[choice.querySelector("select").value](line.dataset);
    return Number.isFinite(value) ? value : Number.MAX_VALUE;
  };
  const first = (group) => group.querySelector(".effect:not([hidden])");
  for (const group of table.tBodies) {
    const lines = [...group.querySelectorAll(".effect")];
    for (const line of lines) {
      const text = `${line.dataset.name} ${line.cells[0].textContent}`.toLowerCase();
      line.hidden = !words.every((word) => text.includes(word)) || (onlyClear && !line.querySelector(".clear"));
    }
    group.append(...lines.sort((one, other) => rank(one) - rank(other)));
    group.hidden = !first(group);
  }
  table.append(...[...table.tBodies].sort((one, other) => rank(first(one)) - rank(first(other))));
  const [shown, all] = [".effect:not([hidden])", ".effect"].map((selector) => table.querySelectorAll(selector).length);
  choice.querySelector("[role=status]").textContent = shown < all ? `${shown} of ${all} terms` : "";
}

on("input", "#effect-choice", arrange);
document.addEventListener("refreshed", arrange);
arrange();
