// A form with `data-passkey="create"` or `"get"` has the browser sign the page's challenge first.

const NO_PASSKEYS =
  "Passkeys work only at this server's https address, in a browser that has them. Use a code.";
const FAILURES = {
  InvalidStateError: "This device has a passkey for your login already.",
  SecurityError: NO_PASSKEYS,
};

const { webauthnJSON } = globalThis; // From django-allauth.
const form = document.querySelector("form[data-passkey]");
const problem = form.querySelector("[data-problem]");

function say(text) {
  problem.textContent = text;
  problem.hidden = false;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (!webauthnJSON.supported()) return say(NO_PASSKEYS);
  const challenge = JSON.parse(document.getElementById("challenge").textContent);
  try {
    const answer = await webauthnJSON[form.dataset.passkey](challenge);
    form.elements.answer.value = JSON.stringify(answer);
    form.submit();
  } catch (error) {
    say(FAILURES[error.name] ?? "No passkey was given. Try again.");
  }
});
