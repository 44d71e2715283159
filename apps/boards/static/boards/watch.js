// A page that is not a board asks every few seconds whether anything is ringing.
import { ring } from "./alarm.js";

const POLL_MS = 5_000;
const STALE_MS = 15_000;
const DEAF = "<p>NOT CONNECTED. This page cannot ring for an incident.</p>";

const watch = document.getElementById("watch");
let [askedAt, freshAt, latest, shown] = [0, Date.now(), "", ""];

async function ask() {
  askedAt = Date.now();
  const options = { headers: { "HX-Request": "true" }, signal: AbortSignal.timeout(STALE_MS) };
  const response = await fetch(watch.dataset.source, options);
  if (response.ok) [latest, freshAt] = [await response.text(), Date.now()];
}

new Worker(new URL("ticker.js", import.meta.url)).onmessage = () => {
  if (Date.now() - askedAt >= POLL_MS) ask().catch(() => {}); // Silence shows as stale.
  const isStale = document.body.classList.toggle("stale", Date.now() - freshAt > STALE_MS);
  const wanted = isStale ? DEAF : latest;
  if (wanted !== shown) watch.innerHTML = shown = wanted;
  ring();
};
