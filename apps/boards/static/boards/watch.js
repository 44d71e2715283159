// A page that is not a board redraws only the alarm that is ringing, if one is.
import { isCleared, putBack } from "../web/session.js";
import { keepTabAwake } from "./awake.js";
import { keepFresh } from "./connection.js";

const watch = document.getElementById("watch");
let shown;

function show(page) {
  const ringing = page.getElementById("ringing");
  if (!ringing) throw new Error("not ours");
  if (ringing.dataset.who === document.body.dataset.who) putBack();
  if (ringing.innerHTML === shown) return;
  shown = ringing.innerHTML;
  watch.replaceChildren(...ringing.children);
}

function tick() {
  if (!isCleared() || !document.body.classList.contains("stale")) return;
  shown = undefined;
  watch.replaceChildren();
}

keepFresh({ source: () => watch.dataset.source, show, tick, leastGap: 2_000 });
keepTabAwake();
