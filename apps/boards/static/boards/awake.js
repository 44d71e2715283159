// Browsers and phones put an idle page to sleep, and then it cannot ring. These ask them not to.

// Edge and Chrome do not freeze a tab that holds a lock.
export function keepTabAwake() {
  navigator.locks?.request("awake", { mode: "shared" }, () => new Promise(() => {}));
}

let lit;

async function light() {
  if (document.hidden || (lit && !lit.released)) return;
  lit = await navigator.wakeLock?.request("screen").catch(() => undefined); // As on a low battery.
}

// The lock is lost whenever the page is hidden, and Safari gives it only after a touch.
export function keepScreenLit() {
  for (const type of ["visibilitychange", "click"]) document.addEventListener(type, light);
  light();
}
