// A live board. It knows no rule of the plan: it only fetches the page again when told to.
import "./forms.js";
import "./retry.js";
import { canSound, ring } from "./alarm.js";
import { applyWaiting, update } from "./regions.js";

const STALE_MS = 10_000;
const FETCH_TIMEOUT_MS = 6_000;
const POLL_MS = 3_000; // With no socket.
const BUSY_SECONDS = 5; // Ages and screens change without an event. `data-busy` may give another.
const STANDBY_MS = 60_000;
const LEAST_GAP_MS = 300;

const banner = document.getElementById("stale");
let seq = Number(document.body.dataset.seq);
let socket, saidSound, refusal;
let [freshAt, fetchedAt, heardAt, dialedAt] = [Date.now(), Date.now(), 0, 0];
let [owed, fetching] = [false, false];

const hasSocket = () => socket?.readyState === WebSocket.OPEN && Date.now() - heardAt < STALE_MS;

async function refresh() {
  owed = true;
  if (fetching) return;
  [fetching, owed, fetchedAt] = [true, false, Date.now()];
  const headers = { "HX-Request": "true", "X-Refresh": "true" };
  if (!hasSocket()) headers["X-Sound"] = canSound() ? "on" : "off";
  let failed = false;
  try {
    const signal = AbortSignal.timeout(FETCH_TIMEOUT_MS);
    const response = await fetch(location.href, { headers, signal });
    const text = await response.text();
    const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
    refusal = isOurs && [401, 403, 404].includes(response.status) ? text : undefined;
    if (!response.ok) throw new Error(text);
    show(new DOMParser().parseFromString(text, "text/html"));
    freshAt = Date.now();
  } catch {
    failed = owed = true;
  }
  showHealth();
  setTimeout(() => {
    fetching = false;
    if (owed && !failed) refresh();
  }, LEAST_GAP_MS);
}

function show(page) {
  // A guest network's sign-in page also answers 200.
  if (!page.body.dataset.board) throw new Error("not a board");
  // Another person logged in from a second tab, the incident is over, or the server is upgraded.
  if (page.body.dataset.board !== document.body.dataset.board) return location.reload();
  update(page);
  document.body.dispatchEvent(new CustomEvent("refreshed", { detail: { fetchedAt } }));
}

function dial() {
  dialedAt = Date.now();
  if (socket) {
    socket.onmessage = socket.onclose = null;
    socket.close();
  }
  saidSound = undefined;
  socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws/notifications/?after=${seq}`);
  socket.onclose = () => {
    owed = true;
  };
  socket.onmessage = ({ data }) => {
    const frame = JSON.parse(data);
    const isFirst = heardAt < dialedAt;
    [heardAt, seq] = [Date.now(), frame.seq ?? seq];
    if (isFirst || frame.type !== "heartbeat") refresh();
    else if (!frame.healthy) owed = true;
    else if (!owed && !fetching) freshAt = Date.now();
  };
}

function showHealth() {
  const isStale = Boolean(refusal) || Date.now() - freshAt > STALE_MS;
  if (isStale) {
    const since = new Date(freshAt).toLocaleTimeString("en-GB", {
      timeZone: document.body.dataset.zone,
      timeStyle: "short",
    });
    const text = refusal ?? `NOT CONNECTED. This screen is as of ${since}. Use phone and radio.`;
    if (banner.firstElementChild.textContent !== text) banner.firstElementChild.textContent = text;
    banner.querySelector("a").hidden = !refusal;
  }
  banner.hidden = !isStale;
  document.body.classList.toggle("stale", isStale);
  document.getElementById("muted").hidden = canSound();
  ring();
}

function everySecond() {
  const now = Date.now();
  const busy = document.querySelector("[data-busy]");
  const usual = busy ? 1000 * (busy.dataset.busy || BUSY_SECONDS) : STANDBY_MS;
  const wait = owed || !hasSocket() ? POLL_MS : usual;
  if (!fetching && now - fetchedAt >= wait) refresh();
  const patience = socket.readyState === WebSocket.CLOSED ? POLL_MS : STALE_MS;
  if (!hasSocket() && now - dialedAt >= patience) dial();
  if (hasSocket() && saidSound !== canSound()) {
    saidSound = canSound();
    socket.send(JSON.stringify({ sound: saidSound }));
  }
  applyWaiting();
  showHealth();
}

document.body.addEventListener("done", refresh);
addEventListener("online", refresh);
dial();
showHealth();
new Worker(new URL("ticker.js", import.meta.url)).onmessage = everySecond;
