// A board reloads itself when the server is upgraded, at a moment when that loses nothing.
import { PRIVATE } from "../web/session.js";
import { isRinging } from "./alarm.js";
import { now, since } from "./clock.js";

const PAUSE_IN_TYPING_MS = 5_000;
// While old and new servers both answer, a board must not reload at every redraw.
const LEAST_LIFE_MS = 15_000;
const CARRIED = `${PRIVATE} typed ${location.pathname}`;

const edited = new Set();
let typedAt = -Infinity;
const carried = JSON.parse(sessionStorage.getItem(CARRIED));

const nameOf = (field) => `${field.form?.getAttribute("hx-post")} ${field.id}`;
const stateOf = (field) => (field.matches("[type=radio], [type=checkbox]") ? "checked" : "value");

// Some browsers are silent after a reload, so it waits for an alarm to be answered too.
export const isInUse = () =>
  since(typedAt) < PAUSE_IN_TYPING_MS ||
  (carried && performance.now() < LEAST_LIFE_MS) ||
  isRinging() ||
  document.querySelector("dialog[open], form.htmx-request, button.htmx-request");

export function carryTyping() {
  const typed = [...edited].filter((field) => field.isConnected);
  const states = typed.map((field) => [nameOf(field), field[stateOf(field)]]);
  sessionStorage.setItem(CARRIED, JSON.stringify(Object.fromEntries(states)));
}

document.addEventListener("input", ({ target }) => {
  typedAt = now();
  for (const field of edited) if (!field.isConnected) edited.delete(field);
  if (target.id && !target.form?.matches("[data-load]")) edited.add(target); // That has its draft.
});

sessionStorage.removeItem(CARRIED);
for (const field of document.querySelectorAll("input, select, textarea")) {
  if (carried?.[nameOf(field)] === undefined) continue;
  field[stateOf(field)] = carried[nameOf(field)];
  edited.add(field);
}
