// Keeps a copy of the medic's page, which the service worker opens when a reload finds no signal.
// This runs before any script that changes the page, so the copy begins as not connected.
import { PRIVATE } from "../web/session.js";

const CACHE = `${PRIVATE} phone`;
const FILES = new URL("..", import.meta.url).href;
// An old destination must not pass for an answer, and an old alarm cannot be acknowledged.
const LEFT_OUT = ["answer", "tasks"];

const copy = document.cloneNode(true);
copy.querySelector("form[data-load] [name=key]").value = ""; // A key serves one load.
let hasFiles = false;

async function keep() {
  for (const region of copy.querySelectorAll("[data-live]")) {
    const shown = !LEFT_OUT.includes(region.id) && document.getElementById(region.id);
    region.innerHTML = shown ? shown.innerHTML : "";
  }
  copy.body.dataset.asOf = Date.now();
  const cache = await caches.open(CACHE);
  if (!hasFiles) {
    const used = performance.getEntriesByType("resource").map(({ name }) => name);
    const files = [...new Set(used)].filter((address) => address.startsWith(FILES));
    await cache.addAll(files.map((address) => new Request(address, { cache: "force-cache" })));
    await navigator.serviceWorker.register(document.getElementById("no-copy").dataset.worker);
    await navigator.serviceWorker.ready;
    hasFiles = true;
  }
  const headers = {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:",
  };
  const page = `<!DOCTYPE html>${copy.documentElement.outerHTML}`;
  await cache.put(location.pathname, new Response(page, { headers }));
  for (const each of [document, copy]) each.getElementById("no-copy").hidden = true;
}

// Plain http and a full disk keep no copy, and the page goes on saying so.
document.body.addEventListener("refreshed", () => keep().catch(() => {}));
document.body.addEventListener("replaced", () => window.caches?.delete(CACHE));
