// Time for deadlines. The wall clock can step back, and the browser's own stops during sleep.

const LEAST_SLEEP_MS = 1_000;

let [lead, slept] = [Date.now() - performance.now(), 0];

export function now() {
  const steady = performance.now();
  const gained = Date.now() - steady - lead;
  lead += gained;
  if (gained > LEAST_SLEEP_MS) slept += gained;
  return steady + slept;
}

export const since = (moment) => now() - moment;

// A time of day as the region says it: 14:05.
export const timeOfDay = (date) =>
  new Date(date).toLocaleTimeString("en-GB", {
    timeZone: document.getElementById("stale").dataset.zone,
    timeStyle: "short",
  });

// A hidden tab's own timers slow to one a minute. A worker's do not, if it can be had.
export function everySecond(tick) {
  let worker;
  let heardAt = -Infinity;
  function hire() {
    worker?.terminate();
    worker = new Worker(new URL("ticker.js", import.meta.url));
    heardAt = now();
    worker.onmessage = () => {
      heardAt = now();
      tick();
    };
  }
  setInterval(() => {
    tick();
    if (since(heardAt) > 30_000) hire();
  }, 1000);
  hire();
}
