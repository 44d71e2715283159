// Gives each tag field a button that reads a tag with the camera. The server reads the frames.
import { csrfToken } from "../web/csrf.js";
import { now, since } from "./clock.js";
import { enterTag, TAG_FIELDS } from "./tags.js";

const LONGEST_SIDE = { frame: 960, photo: 1600 };
const PAUSE_MS = 250;
const READ_TIMEOUT_MS = 8_000;
const GIVE_UP_MS = 60_000;

const dialog = document.getElementById("camera");
const video = dialog.querySelector("video");
const photo = dialog.querySelector("[type=file]");
let asking; // The field that the open dialog is for. A new object each time that it opens.

function tell(state, text = "") {
  for (const each of dialog.querySelectorAll("[data-says]")) {
    each.hidden = each.dataset.says !== state;
  }
  dialog.querySelector("[data-says=refused]").textContent = text;
}

function asJpeg(source, [width, height], longest) {
  const scale = Math.min(1, longest / Math.max(width, height));
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [width * scale, height * scale];
  canvas.getContext("2d").drawImage(source, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done, "image/jpeg", 0.7));
}

async function read(picture, otherwise) {
  const asked = asking;
  try {
    const response = await fetch(dialog.dataset.reader, {
      method: "POST",
      body: await picture,
      headers: { "HX-Request": "true", "X-CSRFToken": csrfToken() },
      signal: AbortSignal.timeout(READ_TIMEOUT_MS),
    });
    if (response.headers.get("Content-Type").startsWith("text/plain")) {
      return tell("refused", await response.text());
    }
    const { tags } = await response.json();
    if (asked !== asking) return;
    if (tags.length !== 1) return tell(tags.length ? "several" : otherwise);
    finish();
    enterTag(asked.field, tags[0]);
  } catch {
    tell("no-signal");
  }
}

async function film() {
  const [asked, beganAt] = [asking, now()];
  const stream = await navigator.mediaDevices
    ?.getUserMedia({ video: { facingMode: "environment", width: 1280 } })
    .catch(() => undefined);
  if (!stream) return tell("no-camera");
  [video.srcObject, video.hidden] = [stream, false];
  while (asked === asking && since(beganAt) < GIVE_UP_MS) {
    const size = [video.videoWidth, video.videoHeight];
    if (size[0]) await read(asJpeg(video, size, LONGEST_SIDE.frame), "looking");
    await new Promise((done) => setTimeout(done, PAUSE_MS));
  }
  for (const track of stream.getTracks()) track.stop();
  if (video.srcObject === stream) video.hidden = true;
  if (asked === asking) tell("unread");
}

function finish() {
  asking = undefined;
  dialog.close();
}

photo.addEventListener("change", async () => {
  const image = await createImageBitmap(photo.files[0]).catch(() => undefined);
  photo.value = "";
  if (image) read(asJpeg(image, [image.width, image.height], LONGEST_SIDE.photo), "unread");
  else tell("unread");
});

dialog.addEventListener("close", () => {
  if (!dialog.open) asking = undefined;
});

document.addEventListener("click", ({ target }) => {
  const field = target.closest("[data-camera]")?.previousElementSibling;
  if (!field) return;
  asking = { field };
  tell("looking");
  dialog.showModal();
  film();
});

function addButtons() {
  for (const field of document.querySelectorAll(TAG_FIELDS)) {
    if (field.nextElementSibling?.matches("[data-camera]")) continue;
    field.after(dialog.querySelector("template").content.firstElementChild.cloneNode(true));
  }
}

new MutationObserver(addButtons).observe(document.body, { childList: true, subtree: true });
addButtons();
