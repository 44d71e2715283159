// The phone holds each load from the press until its answer, so that a vehicle which got none can
// wait, or leave, while the medic goes on to the next. Only a person asks again for a destination.
// Where a vehicle went is a fact, and is sent as soon as there is signal.
import { csrfToken } from "../web/csrf.js";
import { PRIVATE } from "../web/session.js";
import { say } from "../web/toast.js";
import { timeOfDay } from "./clock.js";
import { isConnected, redrawInFull } from "./connection.js";
import { fillLoad, loadForm, valuesOf } from "./retry.js";

const SEND_EVERY_MS = 2_000;
const SEND_TIMEOUT_MS = 8_000;

const list = document.getElementById("held");
const leaving = document.getElementById("leaving");
const dialog = document.getElementById("dialog");
const PAST_LOAD = list.dataset.pastLoad;
const PREFIX = `${PRIVATE} held ${PAST_LOAD} `;
let chosen; // The entry that an open dialog is about.

const read = (key) => JSON.parse(localStorage.getItem(PREFIX + key));
const keyInForm = () => loadForm()?.elements.key.value;
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

function entries() {
  const names = Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
  return names.map((name) => read(name.slice(PREFIX.length))).sort((a, b) => a.at - b.at);
}

function write(entry) {
  localStorage.setItem(PREFIX + entry.key, JSON.stringify(entry));
  draw();
}

function drop(key) {
  localStorage.removeItem(PREFIX + key);
  draw();
}

function draw() {
  const held = entries().filter(({ key }) => key !== keyInForm());
  list.hidden = !held.length;
  list.querySelector("ul").replaceChildren(...held.map(itemFor));
}

function itemFor({ key, unit, aboard, at, left, problem }) {
  const item = list.querySelector("template").content.firstElementChild.cloneNode(true);
  const state = problem || !(left || loadForm()) ? "doubted" : left ? "left" : "waiting";
  const words = { unit, aboard, at: timeOfDay(at), problem, ...left };
  item.dataset.key = key;
  for (const each of item.querySelectorAll("[data-when]")) {
    if (!each.dataset.when.split(" ").includes(state)) each.remove();
  }
  for (const each of item.querySelectorAll("[data-word]")) {
    each.textContent = words[each.dataset.word] ?? "";
  }
  return item;
}

function note(form) {
  const counts = [...form.querySelectorAll(".stepper input")].filter(({ value }) => +value);
  const aboard = counts.map(({ value, labels }) => `${value} ${labels[0].textContent.trim()}`);
  const entry = {
    key: keyInForm(),
    unit: form.elements.unit.value.trim(),
    aboard: aboard.join(", ").toLowerCase(),
    at: read(keyInForm())?.at ?? Date.now(),
    values: valuesOf(form),
  };
  write(entry);
  return entry;
}

// Frees the form, for another entry or for a new vehicle.
function setAside(values = [["key", newKey()]]) {
  const form = loadForm();
  const entry = form.elements.unit.value.trim() ? note(form) : read(keyInForm());
  htmx.trigger(form, "htmx:abort");
  fillLoad(values);
  draw();
  return entry;
}

// The next vehicle, typed over one that got no answer, must not take its place.
function keepIfOvertyped({ target }) {
  const form = loadForm();
  if (!form?.contains(target)) return;
  const unanswered = read(keyInForm());
  if (!unanswered || unanswered.unit === form.elements.unit.value.trim()) return;
  form.elements.key.value = newKey();
  draw();
}

function askWhere(entry) {
  if (!entry) return;
  chosen = entry;
  const { destination, departed_at } = leaving.querySelector("form").elements;
  const hospitals = [...loadForm().elements.requested.options].filter(({ value }) => value);
  destination.replaceChildren(
    destination.options[0],
    ...hospitals.map(({ text, value }) => new Option(text.replace(/, \d+ min.*/, ""), value)),
  );
  leaving.querySelector("[data-word=unit]").textContent = entry.unit;
  destination.value = entry.left?.destination ?? "";
  departed_at.value = entry.left?.departed_at ?? timeOfDay(Date.now());
  leaving.showModal();
}

function noteWhere({ target }) {
  const { destination, departed_at } = target.elements;
  const left = {
    destination: destination.value,
    hospital: destination.selectedOptions[0].text,
    departed_at: departed_at.value,
  };
  write({ ...chosen, left });
}

function asPastLoad({ key, values, at, left }) {
  const body = new URLSearchParams(values);
  body.set("key", `${key}-left`);
  body.set("destination", left?.destination ?? "");
  body.set("departed_at", left?.departed_at ?? timeOfDay(at));
  return body;
}

async function send(entry) {
  const response = await fetch(PAST_LOAD, {
    method: "POST",
    body: asPastLoad(entry),
    headers: { "HX-Request": "true", "X-CSRFToken": csrfToken() },
    signal: AbortSignal.timeout(SEND_TIMEOUT_MS),
  });
  if (response.status === 204) {
    drop(entry.key);
    say(`${entry.unit} to ${entry.left.hospital} is entered.`);
    redrawInFull();
  } else if (response.status >= 400 && response.status < 500 && read(entry.key)) {
    write({ ...entry, problem: "It was not entered." });
  }
}

async function sendThoseThatLeft() {
  for (const { key } of entries()) {
    const entry = read(key);
    if (isConnected() && entry?.left && !entry.problem && !leaving?.open)
      await send(entry).catch(() => {});
  }
  setTimeout(sendThoseThatLeft, SEND_EVERY_MS);
}

const ACTIONS = {
  hold() {
    setAside();
    loadForm().elements.unit.focus();
  },
  ask({ values }) {
    setAside(values);
    loadForm().requestSubmit();
  },
  left: askWhere,
  // The server's own form says what it needs to know.
  check(entry) {
    chosen = entry;
    const values = new FormData();
    for (const [name, value] of asPastLoad(entry)) values.append(name, value);
    htmx.ajax("POST", PAST_LOAD, { source: list, target: dialog, swap: "innerHTML", values });
  },
  discard({ key, unit }) {
    if (confirm(`Discard ${unit}? Its entry will not be sent.`)) drop(key);
  },
};

document.addEventListener("click", ({ target }) => {
  const name = target.closest("[data-held]")?.dataset.held;
  if (name) ACTIONS[name](read(target.closest("[data-key]")?.dataset.key));
});

// The form's own way needs signal.
document.addEventListener("htmx:confirm", (event) => {
  if (!event.target.matches("[data-has-left]")) return;
  event.preventDefault();
  askWhere(setAside());
});

for (const type of ["input", "submit"]) {
  document.addEventListener(type, keepIfOvertyped, { capture: true });
}

document.addEventListener("htmx:beforeRequest", ({ target }) => {
  if (target === loadForm()) note(target);
});

document.addEventListener("htmx:beforeOnLoad", ({ target, detail: { xhr, requestConfig } }) => {
  const isAnswered = target === loadForm() && [200, 422].includes(xhr.status);
  if (isAnswered) drop(requestConfig.parameters.key);
  if (chosen && requestConfig.path === PAST_LOAD && xhr.status === 204) drop(chosen.key);
});

// Or a load entered by hand, later, would be taken for the one that she had been checking.
document.addEventListener("htmx:beforeRequest", ({ target }) => {
  if (target.matches("[hx-target='#dialog']")) chosen = undefined;
});

leaving?.addEventListener("submit", noteWhere);
addEventListener("storage", draw);
if (keyInForm() === "") loadForm().elements.key.value = newKey();
draw();
sendThoseThatLeft();
