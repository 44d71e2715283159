// What any page may use: menus that close, `data-print`, and `data-copy="ID"`.
import "./session.js";
import { csrfToken } from "./csrf.js";
import { say } from "./toast.js";

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (menu !== except) menu.open = false;
  }
}

async function copy(button) {
  const field = document.getElementById(button.dataset.copy);
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
  } catch {
    // Plain http has no clipboard, but the older way works there.
    if (!document.execCommand("copy")) {
      return say("This browser will not copy it. It is selected: copy it yourself.", {
        isTrouble: true,
      });
    }
  }
  button.textContent = "Copied";
}

document.addEventListener("click", ({ target }) => {
  closeMenus(target.closest("summary")?.parentElement);
  if (target.closest("[data-print]")) print();
  if (target.closest("[data-copy]")) copy(target.closest("[data-copy]"));
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  document.querySelector("details.menu[open] summary")?.focus();
  closeMenus();
});

document.addEventListener(
  "submit",
  ({ target }) => {
    const field = target.elements.csrfmiddlewaretoken;
    if (field) field.value = csrfToken() ?? field.value;
  },
  { capture: true },
);
