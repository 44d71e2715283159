// A page that is not a board redraws only the alarm that is ringing, if one is.
import { isCleared, putBack } from "../web/session.js";
import { keepTabAwake } from "./awake.js";
import { keepFresh } from "./connection.js";

const watch = document.getElementById("watch");
let shown;

function show(page) {
  const who = page.getElementById("listener")?.dataset.who;
  if (who === undefined) throw new Error("not ours");
  if (who === document.body.dataset.who) putBack();
  if (page.body.innerHTML === shown) return;
  shown = page.body.innerHTML;
  watch.replaceChildren(...page.querySelectorAll("[data-alarm]"));
}

function tick() {
  if (!isCleared() || !document.body.classList.contains("stale")) return;
  shown = undefined;
  watch.replaceChildren();
}

keepFresh({ source: () => watch.dataset.source, show, tick, leastGap: 2_000 });
keepTabAwake();
