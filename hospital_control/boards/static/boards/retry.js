// A load that got no answer. Its form carries one key, so sending it again is safe. But a vehicle
// does not wait, so after half a minute only a person may send it.

const KEEP_TRYING_MS = 30_000;
const PAUSE_MS = 2_000;

const current = () => document.querySelector("form[data-load]");
const draftName = (form) => `${document.body.dataset.board} ${form.getAttribute("hx-post")}`;
let [pressedAt, timer, isRetry] = [0, undefined, false];

function showState(form, state) {
  clearTimeout(timer);
  form.toggleAttribute("data-retrying", state === "retrying" || state === "unsent");
  for (const each of form.querySelectorAll("[data-state]")) each.hidden = each.dataset.state !== state;
  form.querySelector("[data-state]:not([hidden])")?.scrollIntoView({ block: "nearest" });
}

function tryAgain() {
  const form = current();
  // By the wall clock, because a phone in a pocket stops its timers.
  if (Date.now() - pressedAt > KEEP_TRYING_MS) return showState(form, "unsent");
  isRetry = true;
  form.requestSubmit();
  isRetry = false;
}

function save(form, { sent }) {
  sessionStorage.setItem(draftName(form), JSON.stringify({ sent, values: [...new FormData(form)] }));
}

function restore(form) {
  const draft = JSON.parse(sessionStorage.getItem(draftName(form)));
  if (!draft) return;
  for (const field of form.querySelectorAll("[name]")) {
    const values = draft.values.filter(([name]) => name === field.name).map(([, value]) => value);
    if (field.matches("[type=radio], [type=checkbox]")) field.checked = values.includes(field.value);
    else field.value = values[0] ?? "";
  }
  if (draft.sent) showState(form, "unsent");
}

document.addEventListener("input", ({ target }) => {
  if (!target.form?.matches("[data-load]")) return;
  target.form.querySelector(".said")?.remove();
  showState(target.form, undefined);
  save(target.form, { sent: false });
});

document.addEventListener("htmx:beforeRequest", ({ target: form }) => {
  if (form !== current()) return;
  if (!isRetry) pressedAt = Date.now();
  showState(form, isRetry ? "retrying" : undefined);
  save(form, { sent: true });
  form.dataset.asked = form.elements.unit.value.trim();
});

document.addEventListener(
  "htmx:afterRequest",
  ({ detail: { xhr, elt: form } }) => {
    if (form !== current() || (xhr.status && xhr.status < 500)) return;
    showState(form, "retrying");
    timer = setTimeout(tryAgain, PAUSE_MS);
  },
  { capture: true },
);

document.addEventListener("htmx:afterSwap", ({ target: form }) => {
  if (form !== current()) return;
  if (form.querySelector("[role=alert]:not([hidden])")) return save(form, { sent: false });
  sessionStorage.removeItem(draftName(form));
  if (form.querySelector(".said") && "keyboard" in form.dataset) form.elements.unit.focus();
});

// It has left, and has now been entered as a past load.
document.body.addEventListener("done", ({ detail }) => {
  const form = current();
  if (detail.action !== "past-load" || !form?.matches("[data-retrying]")) return;
  htmx.ajax("GET", form.getAttribute("hx-post"), { target: form, swap: "outerHTML" });
});

if (current()) restore(current());
