// Small comforts for the set-up pages. Each page works without them.

const zone = document.querySelector("[data-guess-zone] [name=timezone]");
if (zone && !zone.value) {
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  // A browser that says UTC has more likely not been told.
  if (here !== "UTC" && [...zone.options].some(({ value }) => value === here)) zone.value = here;
}

// A national list takes some seconds, during which a second click would start it again.
for (const form of document.querySelectorAll("form[data-wait]")) {
  form.addEventListener("submit", (event) => {
    const button = event.submitter;
    if (form.ariaBusy) return event.preventDefault();
    if (!button || "download" in button.dataset) return;
    const label = button.textContent;
    [form.ariaBusy, button.textContent] = ["true", form.dataset.wait];
    addEventListener("pageshow", () => {
      [form.ariaBusy, button.textContent] = [null, label];
    });
  });
}

const warnOfLoss = (event) => event.preventDefault();
for (const form of document.querySelectorAll("form[data-unsaved]")) {
  form.addEventListener("input", () => addEventListener("beforeunload", warnOfLoss));
  form.addEventListener("submit", () => removeEventListener("beforeunload", warnOfLoss));
}

// A wall screen that is left on a form would hear no alarm.
const wayBack = document.querySelector("[data-follow-when-idle]");
if (wayBack) {
  let timer;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(() => location.assign(wayBack.href), 60_000);
  };
  for (const activity of ["keydown", "pointerdown", "input"]) addEventListener(activity, wait);
  wait();
}

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  document.querySelector("[data-stale]").hidden = Boolean(detail.successful);
});
