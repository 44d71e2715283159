// Says whether this page is connected and can be heard. The server draws it as neither.
import { canSound, ring } from "./alarm.js";
import { timeOfDay } from "./clock.js";

const banner = document.getElementById("stale");
const muted = document.getElementById("muted");
const word = document.querySelector(".health");

// Writing the same words again would have a screen reader say them again.
function write(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

export function showHealth({ connected, stale, refusal, asOf }) {
  if (stale) {
    const warning = `NOT CONNECTED. This screen is as of ${timeOfDay(asOf)}. Use phone and radio.`;
    write(banner.firstElementChild, refusal ?? warning);
    banner.querySelector("a").hidden = !refusal;
  }
  banner.removeAttribute("data-unstarted");
  banner.hidden = !stale;
  // A browser that allows sound takes a moment to start it.
  muted.hidden = canSound() || !(connected || stale);
  write(word, connected ? "Connected" : "Not connected");
  for (const [name, isSo] of Object.entries({ connected, stale, ready: connected && canSound() })) {
    document.body.classList.toggle(name, isSo);
  }
  ring({ stale });
}
