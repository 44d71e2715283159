// A word on how something went.

const SHOWN_MS = 6_000;

const toast = document.getElementById("toast");
let timer;

// An open dialog covers all that is outside it.
function bringForward() {
  ([...document.querySelectorAll("dialog[open]")].pop() ?? document.body).append(toast);
}

export function say(text, { isTrouble = false } = {}) {
  clearTimeout(timer);
  toast.hidden = !text;
  if (!text) return;
  bringForward();
  toast.textContent = text;
  toast.classList.toggle("attention", isTrouble);
  timer = setTimeout(say, isTrouble ? 3 * SHOWN_MS : SHOWN_MS);
}

document.addEventListener("close", bringForward, { capture: true });
