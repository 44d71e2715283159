// Sound, a flashing title and a desktop notification, for as long as the page has a `data-alarm`.

const RING_EVERY_MS = 2_000;
const STALE_CHIRP_MS = 30_000;
const HUSH_MS = 120_000;

const audio = new AudioContext();
const title = document.title;
let [rangAt, hushedUntil, announced] = [0, 0, []];
let notification;

export const canSound = () => audio.state === "running";

function play(pitches) {
  rangAt = Date.now();
  if (!canSound()) return;
  pitches.forEach((frequency, place) => {
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
    tone.start(audio.currentTime + place * 0.22);
    tone.stop(audio.currentTime + place * 0.22 + 0.17);
  });
}

const soundAlarm = () => play([988, 784, 988, 784]);

export function ring() {
  const alarms = [...document.querySelectorAll("[data-alarm]")];
  const isStale = document.body.classList.contains("stale");
  announce(alarms);
  const now = Date.now();
  if (alarms.length && now >= hushedUntil && now - rangAt >= RING_EVERY_MS) soundAlarm();
  else if (isStale && now - rangAt >= STALE_CHIRP_MS) play([392, 294]);
  const cry = isStale ? "NOT CONNECTED" : alarms.length && `ALARM (${alarms.length})`;
  document.title = cry && Math.floor(now / 1000) % 2 ? `⚠ ${cry}` : title;
}

// One notification at a time: forty silent hospitals must not cover the desktop.
function announce(alarms) {
  const fresh = alarms.find(({ dataset }) => !announced.includes(dataset.alarm));
  announced = alarms.map(({ dataset }) => dataset.alarm);
  if (fresh || !alarms.length) notification?.close();
  if (!fresh) return;
  hushedUntil = 0; // A hush is for the alarms that she has seen.
  notification = notify(fresh.dataset);
}

// It names only the kind of alarm, because it may show on a locked screen.
function notify({ alarm, heading }) {
  if (window.Notification?.permission !== "granted") return undefined;
  try {
    const options = { body: heading, tag: alarm, requireInteraction: true };
    return Object.assign(new Notification("Hospital Control", options), { onclick: () => focus() });
  } catch {
    return undefined; // Phones allow these to service workers alone.
  }
}

// Browsers play nothing until the page has been touched.
for (const type of ["click", "keydown"]) document.addEventListener(type, () => audio.resume());

document.addEventListener("click", async ({ target }) => {
  if (target.closest("[data-hush]")) hushedUntil = Date.now() + HUSH_MS;
  if (!target.closest("[data-sound-test]")) return;
  window.Notification?.requestPermission();
  await audio.resume();
  soundAlarm();
});
