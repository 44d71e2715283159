// What htmx leaves out: the dialog, a word on how it went, and steppers.
import { csrfToken } from "../web/csrf.js";
import { say } from "../web/toast.js";

const NO_ANSWER = "No answer from the server. That may not have been done: check, then try again.";
const READING_MS = 1_600;

const dialog = document.getElementById("dialog");
let edits = 0;

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = csrfToken();
});

// A preview that was asked for before her last keystroke is wrong, and would undo her choice.
document.addEventListener("input", () => edits++);
document.addEventListener("htmx:beforeRequest", ({ detail }) => {
  detail.xhr.edits = edits;
});
document.addEventListener("htmx:beforeSwap", ({ target, detail }) => {
  if (target.matches(".advice") && detail.xhr.edits !== edits) detail.shouldSwap = false;
});

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target === dialog && !dialog.open) dialog.showModal();
  if (target === dialog || target.matches("form")) {
    const first = [
      "[aria-invalid]",
      ...(target === dialog ? ["input:not([type=hidden]), select, textarea"] : []),
    ];
    target.querySelector(first.join())?.focus();
  }
});

// A form that asks is answered by sending it again, which the rest of a double press must not do.
document.addEventListener("htmx:afterSwap", ({ target }) => {
  const asks = target.matches("form") && target.querySelector(":scope > .notice[role=alert]");
  const button = asks && target.querySelector("button:not([type=button])");
  if (!button) return;
  asks.scrollIntoView({ block: "center" });
  const enable = () => button.removeAttribute("disabled");
  button.disabled = true;
  setTimeout(enable, READING_MS);
  target.addEventListener("input", enable);
});

document.addEventListener("htmx:afterRequest", ({ detail: { xhr, elt, successful } }) => {
  // Only its own answer closes the dialog. A slow one to an earlier press must not.
  if (xhr.status === 204 && dialog.contains(elt)) dialog.close();
  if (successful || elt.matches("[data-quiet], [data-retrying]")) return;
  const isWorded = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  say(xhr.status && isWorded ? xhr.responseText : NO_ANSWER, { isTrouble: true });
});

// A load's dialog covers the alarm that turns it, and would go on naming the old hospital.
export function closeIfOvertaken(page) {
  const shown = dialog?.open && dialog.querySelector("[data-trip][data-unit]")?.dataset;
  const listed = shown && page.querySelector(`[data-trip="${shown.trip}"]`)?.dataset;
  if (!listed || listed.bound === shown.bound || dialog.querySelector(".htmx-request")) return;
  dialog.close();
  say(`${shown.unit} has just been changed. Look again.`, { isTrouble: true });
}

document.body.addEventListener("done", ({ detail }) => {
  say(detail.inline ? "" : detail.said);
  // What was just done may be a correction of it.
  if (!detail.inline) document.querySelector("[data-until-next]")?.remove();
});

document.addEventListener("click", ({ target }) => {
  target.closest("[data-close]")?.closest("dialog")?.close();
  const step = target.closest("[data-step]");
  if (step) nudge(step.parentElement.querySelector("input"), Number(step.dataset.step));
  const choice = target.closest("[data-place]");
  if (choice) fill(choice.closest("form").elements.place, choice.dataset.place);
});

document.addEventListener("keydown", (event) => {
  const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (by && event.target.matches(".stepper input")) {
    event.preventDefault();
    nudge(event.target, by);
  }
  const isTyping = event.target.matches("input, textarea, select");
  if (event.key === "/" && !isTyping && !dialog.open) {
    event.preventDefault();
    document.querySelector("[name=unit]")?.focus();
  }
});

// An exposure is taken to be contaminated, until she says that it is not.
document.addEventListener("change", ({ target }) => {
  const box = target.form?.elements.contaminated;
  if (target === box) box.dataset.isHers = "";
  else if (box && target.name === "kind" && !box.defaultChecked && !("isHers" in box.dataset)) {
    box.checked = target.value === "exposure";
  }
});

document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".stepper input")) target.select();
});

function nudge(field, by) {
  fill(field, Math.max(0, (parseInt(field.value, 10) || 0) + by));
}

function fill(field, value) {
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}
