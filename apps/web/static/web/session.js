// Nothing of a login outlasts it: not on the screen, not in another tab, and not in storage.

// Caches and stored items whose names begin with this are deleted when a login ends.
export const PRIVATE = "private";

const main = document.getElementById("main");
const { who } = document.body.dataset; // Empty for nobody. Absent if the server did not look.
const tabs = window.BroadcastChannel && new BroadcastChannel("who");
let setAside;

export const isCleared = () => Boolean(setAside);

async function forget() {
  for (const storage of [localStorage, sessionStorage]) {
    for (const name of Object.keys(storage)) if (name.startsWith(PRIVATE)) storage.removeItem(name);
  }
  const names = (await window.caches?.keys()) ?? [];
  await Promise.all(names.filter((name) => name.startsWith(PRIVATE)).map((n) => caches.delete(n)));
}

// The page is kept in memory, so that what she had typed is there if she logs in again.
export function clear() {
  if (setAside) return;
  setAside = [...main.childNodes];
  const notice = document.getElementById("cleared").content.cloneNode(true);
  main.replaceChildren(notice, ...main.querySelectorAll(":scope > [data-stays]"));
  for (const dialog of document.querySelectorAll("dialog[open]")) dialog.close();
  document.getElementById("dialog")?.replaceChildren();
  forget();
}

export function putBack() {
  if (setAside) main.replaceChildren(...setAside);
  setAside = undefined;
}

if (who !== undefined) {
  tabs?.postMessage(who);
  if (who !== (localStorage.getItem("who") ?? who) || !who) forget();
  localStorage.setItem("who", who);
}
if (who) tabs?.addEventListener("message", ({ data }) => (data === who ? putBack() : clear()));
