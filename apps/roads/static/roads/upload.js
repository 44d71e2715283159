// Sends an extract in pieces, so that no proxy's limit or timeout stops it, and follows its build.

const PIECE_BYTES = 4_000_000;
const [TRIES, PAUSE_MS] = [5, 2_000];
const headers = { "HX-Request": "true" }; // A refusal then comes as a plain sentence.

const form = document.getElementById("upload");
const standing = document.getElementById("standing");
const pause = () => new Promise((resume) => setTimeout(resume, PAUSE_MS));
const warnOfLoss = (event) => event.preventDefault();

async function send(file, offset) {
  const body = new FormData(form);
  body.set("extract", file.slice(offset, offset + PIECE_BYTES), file.name);
  body.set("size", file.size);
  body.set("offset", offset);
  for (let tries = 0; tries < TRIES; tries++) {
    const response = await fetch(form.action, { method: "POST", headers, body }).catch(() => null);
    if (response?.ok) return;
    if (response?.status < 500) {
      const isWorded = response.headers.get("Content-Type")?.startsWith("text/plain");
      throw new Error(
        isWorded ? await response.text() : "That was refused. Reload, and try again.",
      );
    }
    await pause();
  }
  throw new Error("There is no answer from the server. Try again.");
}

async function look() {
  const response = await fetch(form.action, { headers }).catch(() => null);
  if (!response?.ok) return;
  const { body } = new DOMParser().parseFromString(await response.text(), "text/html");
  if (body.innerText.trim() !== standing.textContent.trim()) {
    standing.replaceChildren(...body.childNodes);
  }
}

async function follow() {
  while (standing.querySelector("[data-under-way]")) {
    await pause();
    await look();
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [file] = form.elements.extract.files;
  const [progress, alert, button] = ["progress", "[role=alert]", "button"].map((each) =>
    form.querySelector(each),
  );
  Object.assign(progress, { max: file.size, value: 0, hidden: false });
  [alert.hidden, button.disabled] = [true, true];
  addEventListener("beforeunload", warnOfLoss);
  try {
    for (let offset = 0; offset === 0 || offset < file.size; offset += PIECE_BYTES) {
      await send(file, offset);
      progress.value = offset + PIECE_BYTES;
    }
    form.reset();
    await look();
    follow();
  } catch ({ message }) {
    [alert.textContent, alert.hidden] = [message, false];
  } finally {
    [progress.hidden, button.disabled] = [true, false];
    removeEventListener("beforeunload", warnOfLoss);
  }
});

follow();
