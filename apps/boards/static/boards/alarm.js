// Sound, a flashing title and a desktop notification, for as long as the page has a `data-alarm`.
import { say } from "../web/toast.js";
import { now, since } from "./clock.js";

const RING_EVERY_MS = 2_000;
const STALE_CHIRP_MS = 30_000;
const HUSH_MS = 120_000;
const STUCK_MS = 5_000;

// Or an iPhone's silent switch would mute a page that still reports its sound as running.
if (navigator.audioSession) navigator.audioSession.type = "playback";

const audio = new AudioContext();
const title = document.title;
let [rangAt, hushedUntil, announced] = [-Infinity, 0, []];
let [playedTo, movedAt] = [0, now()];
let notification;

// Sound can be "running" with its clock stopped, as after a phone call or with a speaker gone.
export function canSound() {
  if (audio.currentTime !== playedTo) [playedTo, movedAt] = [audio.currentTime, now()];
  return audio.state === "running" && since(movedAt) < STUCK_MS;
}

export const isRinging = () => canSound() && Boolean(document.querySelector("[data-alarm]"));

function play(pitches) {
  if (!canSound()) return;
  rangAt = now();
  pitches.forEach((frequency, place) => {
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
    tone.start(audio.currentTime + place * 0.22);
    tone.stop(audio.currentTime + place * 0.22 + 0.17);
  });
}

const soundAlarm = () => play([988, 784, 988, 784]);

export function ring({ stale }) {
  const alarms = [...document.querySelectorAll("[data-alarm]")];
  announce(alarms);
  if (alarms.length && now() >= hushedUntil && since(rangAt) >= RING_EVERY_MS) soundAlarm();
  else if (stale && since(rangAt) >= STALE_CHIRP_MS) play([392, 294]);
  const cry = stale ? "NOT CONNECTED" : alarms.length && `ALARM (${alarms.length})`;
  document.title = cry && Math.floor(now() / 1000) % 2 ? `⚠ ${cry}` : title;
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

// What this screen cannot do, though it rings.
async function shortcoming() {
  if (!isSecureContext) {
    return "On plain http, an alarm cannot show over other windows or keep this screen awake. Ask IT for https.";
  }
  if ((await window.Notification?.requestPermission()) !== "granted") {
    return "This browser does not allow notifications here, so an alarm cannot show over other windows.";
  }
  return navigator.wakeLock
    ? ""
    : "This browser cannot keep the screen awake. Set it never to sleep.";
}

async function testSound() {
  shortcoming().then((text) => text && say(text));
  if (audio.state === "running" && !canSound()) await audio.suspend();
  await audio.resume();
  movedAt = now();
  soundAlarm();
}

// Browsers play nothing until the page has been touched, and a phone stops when it is put away.
for (const type of ["click", "keydown", "visibilitychange"]) {
  document.addEventListener(type, () => audio.resume());
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-hush]")) hushedUntil = now() + HUSH_MS;
  if (target.closest("[data-sound-test]")) testSound();
});
