// Keeps a page fresh, and knows whether it is. A page is not connected until it has been redrawn.
import { clear, putBack } from "../web/session.js";
import { canSound } from "./alarm.js";
import { everySecond, now, since } from "./clock.js";
import { showHealth } from "./health.js";

const STALE_MS = 10_000;
const FETCH_TIMEOUT_MS = 6_000;
const POLL_MS = 3_000; // With no socket.
const REPORT_MS = 2_000;
const BUSY_SECONDS = 5; // Ages and screens change without an event. `data-busy` may give another.
const STANDBY_MS = 60_000;
// A redraw shows all that was missed, so the socket is asked to replay nothing.
const SOCKET = `${location.origin.replace("http", "ws")}/ws/notifications/?after=999999999`;

let page, socket, refusal, drawn;
let [freshAt, heardAt, reportedAt] = [-Infinity, -Infinity, -Infinity];
let [fetchedAt, dialedAt] = [now(), now()];
let doubtedUntil = now() + STALE_MS; // Until then it is only connecting, unless a redraw fails.
let asOf = Number(document.body.dataset.asOf ?? Date.now());
let [owed, fetching, isKnownOld] = [true, false, true];

const hasSocket = () => socket.readyState === WebSocket.OPEN && since(heardAt) < STALE_MS;
export const isConnected = () => !refusal && since(freshAt) < STALE_MS;

// `show` takes each redraw, and throws if it is not one. `source` gives the address to fetch.
export function keepFresh({ source, show, tick = () => {}, leastGap }) {
  page = { source, show, tick, leastGap };
  dial();
  everySecond(check);
  addEventListener("online", refresh);
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  check();
}

// For when something is known to have changed. Otherwise the server may answer that nothing has.
export function redrawInFull() {
  isKnownOld = true;
  refresh();
}

async function refresh() {
  owed = true;
  if (fetching) return;
  [fetching, owed, fetchedAt] = [true, false, now()];
  let failed = false;
  try {
    await redraw();
    noteFresh();
  } catch {
    [failed, owed, isKnownOld, doubtedUntil] = [true, true, true, 0];
  }
  setTimeout(() => {
    fetching = false;
    if (owed && !failed) refresh();
  }, page.leastGap);
  report();
}

async function redraw() {
  const source = page.source();
  // A crowded server draws first for the board that is nearest to being stale.
  const age = Math.round(Math.min(since(freshAt), STALE_MS));
  const headers = { "HX-Request": "true", "X-Refresh": `${age}` };
  if (isConnected() && !hasSocket()) headers["X-Sound"] = canSound() ? "on" : "off";
  if (!isKnownOld && drawn.source === source && drawn.etag) headers["If-None-Match"] = drawn.etag;
  isKnownOld = false;
  const response = await fetch(source, { headers, signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
  const text = await response.text();
  if (response.status === 304 && "If-None-Match" in headers) return putBack();
  const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
  if (isOurs && [401, 403, 404].includes(response.status)) {
    refusal = text;
    clear();
  }
  if (!response.ok) throw new Error(text);
  await page.show(new DOMParser().parseFromString(text, "text/html"), { fetchedAt });
  [refusal, drawn] = [undefined, { source, etag: response.headers.get("ETag") }];
}

function noteFresh() {
  [freshAt, asOf, doubtedUntil] = [now(), Date.now(), 0];
}

function dial() {
  dialedAt = now();
  if (socket) {
    socket.onmessage = socket.onclose = null;
    socket.close();
  }
  let isFirst = true;
  socket = new WebSocket(SOCKET);
  socket.onclose = () => {
    owed = true;
    if (doubtedUntil) refresh();
  };
  socket.onmessage = ({ data }) => {
    const frame = JSON.parse(data);
    heardAt = now();
    if (isFirst || frame.type !== "heartbeat") redrawInFull();
    else if (!frame.healthy) owed = true;
    else if (!owed && !fetching) noteFresh();
    isFirst = false;
  };
}

// Control sees this screen only while it keeps saying so. A frozen tab's socket stays open.
function report() {
  const connected = isConnected();
  showHealth({ connected, stale: !connected && now() > doubtedUntil, refusal, asOf });
  if (connected && hasSocket() && since(reportedAt) >= REPORT_MS) {
    reportedAt = now();
    socket.send(JSON.stringify({ sound: canSound() }));
  }
}

function check() {
  report();
  const busy = document.querySelector("[data-busy]");
  const usual = busy ? 1000 * (busy.dataset.busy || BUSY_SECONDS) : STANDBY_MS;
  if (!fetching && since(fetchedAt) >= (owed || !hasSocket() ? POLL_MS : usual)) refresh();
  const patience = socket.readyState === WebSocket.CLOSED ? POLL_MS : STALE_MS;
  if (!hasSocket() && since(dialedAt) >= patience) dial();
  page.tick();
}
