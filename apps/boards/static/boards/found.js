// A search for loads is made again at each redraw. Its rows move only if they have changed.
const found = document.getElementById("found");
let lastFound = "";
document.addEventListener("htmx:beforeRequest", (event) => {
  const { elt, target } = event.detail;
  if (target === found && !elt.value && !found.firstElementChild) event.preventDefault();
});
found?.addEventListener("htmx:beforeSwap", ({ detail }) => {
  detail.shouldSwap &&= detail.serverResponse !== lastFound;
  if (detail.shouldSwap) lastFound = detail.serverResponse;
});
