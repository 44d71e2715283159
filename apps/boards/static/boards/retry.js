// A load that got no answer. Its form carries one key, so sending it again is safe. But a vehicle
// does not wait, so after half a minute only a person may send it.
import { PRIVATE } from "../web/session.js";
import { now, since } from "./clock.js";

const KEEP_TRYING_MS = 30_000;
const PAUSE_MS = 2_000;

export const loadForm = () => document.querySelector("form[data-load]");
const draftName = (form) => `${PRIVATE} draft ${form.getAttribute("hx-post")}`;
export const valuesOf = (form) => [...new FormData(form)];
let [pressedAt, timer, isRetry, isEdited] = [0, undefined, false, false];
let leftFor; // The key of the dialog in which the unanswered load is being entered as gone.

function showState(form, state) {
  clearTimeout(timer);
  form.toggleAttribute("data-retrying", state === "retrying" || state === "unsent");
  for (const each of form.querySelectorAll("[data-state]"))
    each.hidden = each.dataset.state !== state;
  form.querySelector("[data-state]:not([hidden])")?.scrollIntoView({ block: "nearest" });
}

function tryAgain() {
  const form = loadForm();
  if (!form) return;
  if (since(pressedAt) > KEEP_TRYING_MS) return showState(form, "unsent");
  isRetry = true;
  form.requestSubmit();
  isRetry = false;
}

function save(form, { sent }) {
  sessionStorage.setItem(draftName(form), JSON.stringify({ sent, values: valuesOf(form) }));
}

function fill(fields, entries) {
  for (const field of fields) {
    const values = entries.filter(([name]) => name === field.name).map(([, value]) => value);
    if (field.matches("[type=radio], [type=checkbox]"))
      field.checked = values.includes(field.value);
    else field.value = values[0] ?? "";
  }
}

// Whatever is not given is left blank.
export function fillLoad(entries) {
  const form = loadForm();
  fill(form.querySelectorAll("[name]"), entries);
  form.elements.mode.value ||= "als";
  form.elements.unit.dispatchEvent(new Event("input", { bubbles: true }));
}

function restore(form) {
  const draft = JSON.parse(sessionStorage.getItem(draftName(form)));
  if (!draft) return;
  fill(form.querySelectorAll("[name]"), draft.values);
  if (draft.sent) showState(form, "unsent");
}

document.addEventListener("input", ({ target }) => {
  if (!target.form?.matches("[data-load]")) return;
  isEdited = true;
  for (const old of target.form.querySelectorAll(".said, .notice[role=alert]")) old.remove();
  showState(target.form, undefined);
  save(target.form, { sent: false });
});

document.addEventListener("htmx:beforeRequest", ({ target: form }) => {
  if (form !== loadForm()) return;
  if (!isRetry) [pressedAt, isEdited] = [now(), false];
  showState(form, isRetry ? "retrying" : undefined);
  save(form, { sent: true });
  form.dataset.asked = form.elements.unit.value.trim();
});

document.addEventListener(
  "htmx:afterRequest",
  ({ detail: { xhr, elt: form } }) => {
    if (form !== loadForm()) return;
    if (xhr.status && xhr.status < 500) return showState(form, undefined); // A refusal, to be shown.
    if (isEdited) return showState(form, "unsent"); // It may hold half of the next load.
    showState(form, "retrying");
    timer = setTimeout(tryAgain, PAUSE_MS);
  },
  { capture: true },
);

document.addEventListener("htmx:afterSwap", ({ target: form }) => {
  if (form !== loadForm()) return;
  if (form.querySelector("[role=alert]:not([hidden])")) return save(form, { sent: false });
  sessionStorage.removeItem(draftName(form));
  // The answer brings a blank form, in place of one that may have had the next load in it.
  form.querySelector("[data-typed-over]").hidden = !isEdited;
  isEdited = false;
  if (form.querySelector(".said") && "keyboard" in form.dataset) form.elements.unit.focus();
});

// It has left. What was typed moves here, and not in an address, since it may hold tags and ages.
document.addEventListener("htmx:afterSwap", ({ target, detail }) => {
  if (!detail.requestConfig.elt.matches("[data-has-left]")) return;
  const past = target.querySelector("form");
  fill(past.querySelectorAll("[name]:not([name=key], [name=destination])"), valuesOf(loadForm()));
  leftFor = past.elements.key.value;
});

// Once it is entered it must not be sent again, so clearing the form does not wait for a signal.
document.addEventListener("htmx:afterRequest", ({ detail: { xhr, elt } }) => {
  if (xhr.status !== 204 || !leftFor || elt.elements?.key.value !== leftFor) return;
  fillLoad([["key", `${leftFor}+`]]);
});

if (loadForm()) restore(loadForm());
