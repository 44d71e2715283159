// Says when an alarm has come in above where she has scrolled to. It moves nothing by itself,
// because she may be reading a line out on the phone.
const STILL_READABLE_PX = 12;

const button = document.querySelector("[data-above]");
const list = document.getElementById("tasks");
const seen = new Set();

export function pointToAlarmsAbove() {
  if (!button) return;
  const { top } = list.getBoundingClientRect();
  const alarms = [...list.querySelectorAll("[data-alarm]")];
  const above = alarms.filter((each) => each.getBoundingClientRect().top < top - STILL_READABLE_PX);
  for (const each of alarms) if (!above.includes(each)) seen.add(each.dataset.alarm);
  button.hidden = above.every((each) => seen.has(each.dataset.alarm));
}

button?.addEventListener("click", () => list.scrollTo({ top: 0 }));
list?.addEventListener("scroll", pointToAlarmsAbove);
