// A live board. It knows no rule of the plan: it only fetches the page again when told to.
import { closeIfOvertaken } from "./forms.js";
import "./found.js";
import "./retry.js";
import "./tags.js";
import "./ticks.js";
import { putBack } from "../web/session.js";
import { pointToAlarmsAbove } from "./above.js";
import { keepScreenLit, keepTabAwake } from "./awake.js";
import { isConnected, keepFresh, redrawInFull } from "./connection.js";
import { applyWaiting, update } from "./regions.js";
import { carryTyping, isInUse } from "./upgrade.js";

const here = () => location.pathname + location.search;
const ours = identify(document);
let isOutdated = false;

function identify({ body }) {
  const [board, grant, edition] = body.dataset.board.split(/\s+/);
  return { view: `${board} ${grant}`, edition };
}

// Not `reload`, which would offer to post a search or an activation again.
const loadAgain = () => location.replace(here());

async function show(page, detail) {
  // A guest network's sign-in page also answers 200.
  if (!page.body.dataset.board) throw new Error("not a board");
  const theirs = identify(page);
  if (theirs.view !== ours.view) {
    // Another person logged in from a second tab, or the incident is over.
    document.body.dispatchEvent(new CustomEvent("replaced"));
    loadAgain();
    throw new Error("another board");
  }
  isOutdated = theirs.edition !== ours.edition;
  putBack();
  closeIfOvertaken(page);
  update(page);
  document.body.dispatchEvent(new CustomEvent("refreshed", { detail: { ...detail, page } }));
}

function tick() {
  applyWaiting();
  pointToAlarmsAbove();
  if (!isOutdated || !isConnected() || isInUse()) return;
  isOutdated = false;
  carryTyping();
  loadAgain();
}

// Without htmx no button works, and the page stays as the server drew it: not connected.
if (window.htmx) {
  document.body.addEventListener("done", redrawInFull);
  keepFresh({ source: here, show, tick, leastGap: 300 });
  keepTabAwake();
  keepScreenLit();
}
