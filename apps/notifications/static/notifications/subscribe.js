// Turns this device's push alerts on and off. They are on only if browser and server both say so.

const WORKER = "/service-worker.js";
const PATIENCE_MS = 20_000;

const form = document.getElementById("device");
const [state, word] = ["state", "word"].map((id) => document.getElementById(id));
const buttons = form.elements;
const key = Uint8Array.from(atob(form.dataset.key.replaceAll("-", "+").replaceAll("_", "/")), (c) =>
  c.charCodeAt(0),
);

function obstacle() {
  if (!isSecureContext) return "Alerts need an https address. Ask your IT department.";
  if (!(window.PushManager && window.Notification && navigator.serviceWorker)) {
    return navigator.standalone === false
      ? "On an iPhone or iPad, tap Share, then Add to Home Screen, and open this page from there."
      : "This browser cannot take alerts. A private window never can.";
  }
  if (Notification.permission === "denied") {
    return "Notifications are blocked for this site. Allow them in the browser's settings.";
  }
}

function say(text, { isTrouble = true } = {}) {
  [word.textContent, word.hidden] = [text ?? "", !text];
  word.classList.toggle("attention", isTrouble);
}

function show(isOn) {
  state.textContent = isOn ? "✓ Alerts are on" : "Alerts are off";
  buttons.on.hidden = isOn || Boolean(obstacle());
  buttons.test.hidden = buttons.off.hidden = !isOn;
}

// A browser that cannot reach its push service may never answer at all.
function inTime(promise, trouble) {
  const late = new Promise((_, reject) => setTimeout(reject, PATIENCE_MS));
  return Promise.race([promise, late]).catch(() => Promise.reject(new Error(trouble)));
}

async function post(address, subscription) {
  const { endpoint, keys } = subscription.toJSON();
  const body = new URLSearchParams({
    ...Object.fromEntries(new FormData(form)),
    endpoint,
    ...keys,
  });
  // With this header, a refusal comes as a plain sentence.
  const asked = fetch(address, { method: "POST", body, headers: { "HX-Request": "true" } });
  const answer = await inTime(asked, "The server did not answer. Try again.");
  if (answer.ok) return (await answer.json()).on;
  const isSentence = answer.headers.get("Content-Type")?.startsWith("text/plain");
  throw new Error(isSentence ? await answer.text() : "That did not work. Reload, and try again.");
}

async function current() {
  if (obstacle() || Notification.permission !== "granted") return null;
  const worker = await navigator.serviceWorker.getRegistration("/");
  const subscription = await worker?.pushManager.getSubscription();
  if (!subscription) return null;
  // After the server's secret key has changed, the push service refuses whatever it sends.
  const theirs = new Uint8Array(subscription.options.applicationServerKey);
  if (theirs.join() === key.join()) return subscription;
  await subscription.unsubscribe();
  return null;
}

async function check() {
  const subscription = await current();
  show(Boolean(subscription) && (await post(form.action, subscription)));
}

async function subscribe() {
  const { serviceWorker } = navigator;
  const { pushManager } = await inTime(
    serviceWorker.register(WORKER).then(() => serviceWorker.ready),
    "This browser could not install the part that shows alerts. Reload, and try again.",
  );
  await (await current())?.unsubscribe(); // Its service may have dropped it without a word.
  return inTime(
    pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key }),
    "This browser could not reach its push service. Check its internet connection.",
  );
}

const presses = {
  async on(address) {
    // Safari asks only while the tap is fresh, so nothing is awaited before this.
    if ((await Notification.requestPermission()) !== "granted") {
      throw new Error(obstacle() ?? "Choose Allow when the browser asks about notifications.");
    }
    await post(address, await subscribe());
  },
  async test(address) {
    const subscription = await current();
    if (!subscription) return;
    await post(address, subscription);
    return "The push service took the test. If nothing shows, check this device's settings.";
  },
  async off(address) {
    const subscription = await current();
    if (!subscription) return;
    await post(address, subscription);
    await subscription.unsubscribe();
  },
};

const tell = (error) => say(error.message);

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  say("One moment.", { isTrouble: false });
  const pressed = presses[event.submitter.name](event.submitter.formAction);
  await pressed.then((news) => say(news, { isTrouble: false }), tell);
  await check().catch(tell);
  form.ariaBusy = null;
});

say(obstacle());
check().catch(tell);
