// The service worker's part for the medic's phone: with no signal, it opens the copy that
// `copy.js` keeps. It stores nothing itself, and never answers for a redraw or a form.
// Workers share one scope, so its names stay in a block.
{
  const COPY = { cacheName: "private phone", ignoreSearch: true, ignoreVary: true };
  const PATIENCE_MS = 5_000;
  const STARTS = /^\/(incidents\/\d+\/)?$/;
  const copies = new Set(); // The pages that were opened from the copy.

  const latestCopy = async () => {
    if (!(await caches.has(COPY.cacheName))) return undefined;
    const kept = await (await caches.open(COPY.cacheName)).keys();
    const latest = kept.filter(({ url }) => STARTS.test(new URL(url).pathname)).pop();
    return latest && Response.redirect(latest.url);
  };

  const openPage = async ({ request, resultingClientId }, pathname) => {
    const asked = fetch(request);
    const answer = await Promise.race([
      asked.catch(() => undefined),
      new Promise((giveUp) => setTimeout(giveUp, PATIENCE_MS)),
    ]);
    if (answer && answer.status < 500) return answer;
    const copy = await (pathname === "/" ? latestCopy() : caches.match(request, COPY));
    if (copy) copies.add(resultingClientId);
    return copy ?? asked;
  };

  // A copy takes the scripts of its own edition. Any other page takes the server's, or none.
  const openFile = async (request) => (await caches.match(request, COPY)) ?? fetch(request);

  addEventListener("install", () => skipWaiting());
  addEventListener("activate", (event) => event.waitUntil(clients.claim()));
  addEventListener("fetch", (event) => {
    const { request } = event;
    const { pathname } = new URL(request.url);
    if (request.method !== "GET") return;
    if (request.mode === "navigate" && STARTS.test(pathname)) {
      event.respondWith(openPage(event, pathname));
    } else if (copies.has(event.clientId) && pathname.startsWith("/static/")) {
      event.respondWith(openFile(request));
    }
  });
}
