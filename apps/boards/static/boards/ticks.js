// A busload of patients is ticked by count. The ticks are what is sent.
function boxesOf(count) {
  const ids = count.dataset.ticks.split(" ");
  const boxes = count.form.querySelectorAll("[name=patients]");
  return [...boxes].filter((box) => ids.includes(box.value));
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-ticks]")) return;
  for (const [place, box] of boxesOf(target).entries()) box.checked = place < Number(target.value);
  target.form.dispatchEvent(new Event("change", { bubbles: true }));
});

document.addEventListener("change", ({ target }) => {
  if (target.name !== "patients") return;
  for (const count of target.form.querySelectorAll("[data-ticks]")) {
    count.value = boxesOf(count).filter((box) => box.checked).length || "";
  }
});
