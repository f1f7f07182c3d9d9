// Bring an element up to date in place, so that focus, scrolling and typed text stay as they are.

const USERS_ATTRIBUTES = ["open", "aria-busy"];
// What scripts fill in, and what the user has before them.
const LEFT_ALONE = "[data-own], dialog[open]";

export function morph(present, fresh) {
  if (present.matches(LEFT_ALONE) || present.isEqualNode(fresh)) return;
  for (const name of new Set([...present.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (USERS_ATTRIBUTES.includes(name) || present.getAttribute(name) === fresh.getAttribute(name)) continue;
    if (fresh.hasAttribute(name)) present.setAttribute(name, fresh.getAttribute(name));
    else present.removeAttribute(name);
  }
  morphChildren(present, fresh);
}

export function morphChildren(present, fresh) {
  const unmatched = new Map();
  for (const child of [...present.children].reverse()) {
    if (!unmatched.has(keyOf(child))) unmatched.set(keyOf(child), []);
    unmatched.get(keyOf(child)).push(child);
  }
  const wanted = new Set();
  for (const node of fresh.childNodes) {
    const match = unmatched.get(keyOf(node))?.pop();
    if (match) morph(match, node);
    wanted.add(match ?? node);
  }
  for (const node of [...present.childNodes]) if (!wanted.has(node)) node.remove();
  // Moving an element would take its focus, so those already in order are stepped over.
  let next = present.firstChild;
  for (const node of wanted) {
    if (node === next) next = next.nextSibling;
    else present.insertBefore(node, next);
  }
}

function keyOf(node) {
  return `${node.nodeName}#${node.id ?? ""}`;
}
