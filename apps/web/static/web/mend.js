// A browser never asks again for a style sheet or a script that it failed to get, and nobody
// stands by a wall screen to reload it. This imports nothing, so that it fails only by itself.

const EVERY_MS = 8_000;

let isTypedOn = false;

function isMissing({ sheet }) {
  try {
    return !sheet.cssRules.length;
  } catch {
    return true;
  }
}

async function mend() {
  for (const link of document.querySelectorAll("link[rel=stylesheet]")) {
    if (isMissing(link)) link.replaceWith(link.cloneNode());
  }
  if (isTypedOn || !document.querySelector("[data-unstarted]")) return;
  // With no server, a reload would trade our warning for the browser's own error page.
  const here = location.pathname + location.search;
  const answer = await fetch(here, { method: "HEAD" }).catch(() => undefined);
  if (answer?.ok) location.replace(here);
}

document.addEventListener("input", () => {
  isTypedOn = true;
});
addEventListener("load", () => setInterval(mend, EVERY_MS));
