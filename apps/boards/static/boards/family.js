// The family desk has no inbox, and so no socket. It fetches its own page to follow a diversion.

const EVERY_MS = 5_000;
const FETCH_TIMEOUT_MS = 4_000;

const found = document.getElementById("found");
const lost = document.getElementById("lost");

async function fetchResults() {
  const signal = AbortSignal.timeout(FETCH_TIMEOUT_MS);
  const response = await fetch(location.href, { headers: { "HX-Request": "true" }, signal });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return page.getElementById("found");
}

async function refresh() {
  const fresh = await fetchResults().catch(() => null);
  lost.hidden = Boolean(fresh);
  if (fresh?.innerHTML !== found.innerHTML) found.replaceChildren(...(fresh?.childNodes ?? []));
}

setInterval(refresh, EVERY_MS);
document.addEventListener("visibilitychange", refresh);
