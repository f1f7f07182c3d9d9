// What the bench keeps in the browser, so that a reload or a flat battery loses nothing typed.
// People share browsers, so each thing is kept for its owner: by default, whoever is signed in.

import { person } from "../shared/scripts/session.js";

export const studyId = document.querySelector("main").dataset.study;
const PREFIX = `fewlabels ${studyId} `;
// For a browser that refuses storage, or has none left.
const unstored = new Map();

function fullName(name, owner) {
  return `${PREFIX}${name}${owner && `\t${owner.toLowerCase()}`}`;
}

function read(key) {
  if (unstored.has(key)) return unstored.get(key);
  try {
    return JSON.parse(localStorage.getItem(key)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function recall(name, owner = person) {
  return read(fullName(name, owner));
}

/** Keeping `undefined` forgets. */
export function keep(name, value, owner = person) {
  const key = fullName(name, owner);
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
    unstored.delete(key);
  } catch {
    unstored.set(key, value);
  }
}

/** Everyone's, of the names that start so. */
export function recallAll(start) {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX + start)).map(read);
  } catch {
    return [];
  }
}
