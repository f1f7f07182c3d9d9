// Small helpers for building and changing the page. Text is never parsed as markup.

const TOAST_MILLISECONDS = 7000;
const TIME_FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
let toastTimer;

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Listens on the document, so that it holds for elements that come later. */
export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handle(target, event);
  });
}

export function toast(text, tone = "") {
  const box = document.getElementById("toast");
  box.textContent = text;
  box.className = `toast ${tone}`;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => box.replaceChildren(), tone ? 2 * TOAST_MILLISECONDS : TOAST_MILLISECONDS);
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function localTime(time) {
  return TIME_FORMAT.format(new Date(time));
}

export function localiseTimes(root) {
  for (const time of root.querySelectorAll("time")) time.textContent = localTime(time.dateTime);
  return root;
}

/** For HTML from this server's templates only. */
export function parsed(html) {
  return localiseTimes(new DOMParser().parseFromString(html, "text/html").body);
}

export function noteList(tone, texts) {
  return texts.length ? element("ul", `note ${tone}`, ...texts.map((text) => element("li", "", text))) : "";
}

/** With no fraction the bar only shows that work goes on; with no text it is hidden. */
export function showProgress(form, text, fraction) {
  const box = form.querySelector("[data-progress]");
  box.hidden = !text;
  box.querySelector("span").textContent = text ?? "";
  if (fraction) box.querySelector("progress").value = fraction;
  else box.querySelector("progress").removeAttribute("value");
}
