// A hand scanner is a keyboard that types a tag and then Enter. That Enter must never send a form
// that is half filled, or press whichever button was last touched.
import { say } from "../web/toast.js";
import { now, since } from "./clock.js";

export const TAG_FIELDS = "input:is([name=tag], [name=tags]):not([type=hidden])";

const LONGEST_PAUSE_MS = 1_000;
const LONGEST_COUNT = 3; // More characters than this are not a count of patients.

let typed = { text: "" };

// What a scan does in a tag field, whether by scanner or by camera.
export function enterTag(field, tag) {
  const isList = field.name === "tags";
  const tags = new Set(`${field.value} ${tag}`.split(/[\s,]+/).filter(Boolean));
  field.value = isList ? [...tags, ""].join(" ") : tag;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  field.closest("details")?.setAttribute("open", "");
  if (isList) return;
  field.select(); // So that the next scan replaces it.
  // A patient's details are saved when she says so. A search needs nothing more.
  if (!field.form.elements.triage) field.form.requestSubmit();
}

// A tag that was scanned with the cursor somewhere else.
function redirect({ target, text, before }) {
  if (target.matches(".stepper input")) {
    target.value = before;
    target.dispatchEvent(new Event("input", { bubbles: true }));
  }
  const field = (target.closest("dialog") ?? document.getElementById("main")).querySelector(
    TAG_FIELDS,
  );
  if (field) enterTag(field, text);
  else say(`Tag ${text} was not entered: nothing here takes one.`, { isTrouble: true });
}

function isStray({ target, text }) {
  if (target.matches(".stepper input")) return text.length > LONGEST_COUNT;
  return text && !target.matches("select, textarea, input:not([type=radio], [type=checkbox])");
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "Shift" || event.isComposing) return;
  if (typed.target !== target || since(typed.at) > LONGEST_PAUSE_MS) {
    typed = { target, text: "", before: target.value };
  }
  const scan = typed;
  const isLetter = key?.trim().length === 1 && !event.ctrlKey && !event.metaKey;
  typed = isLetter ? { ...scan, text: scan.text + key, at: now() } : { text: "" };
  if (key === "Enter" && target.matches("[type=search]")) target.select(); // For the next scan.
  if (key !== "Enter" || !(target.matches(TAG_FIELDS) || isStray(scan))) return;
  event.preventDefault();
  if (target.matches(TAG_FIELDS)) enterTag(target, target.value);
  else redirect(scan);
});

document.addEventListener("focusin", ({ target }) => {
  if (target.matches("input[name=tag]")) target.select();
});
