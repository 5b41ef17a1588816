"use strict";
const [back, forward, slider, counter] = ["back", "forward", "slider", "counter"].map((id) =>
  document.getElementById(id),
);
const last = document.querySelectorAll("section[data-steps]").length - 1;

function show(wanted) {
  const step = Math.max(0, Math.min(last, wanted));
  for (const element of document.querySelectorAll("[data-steps]")) {
    element.classList.toggle("off", !element.dataset.steps.split(" ").includes(String(step)));
  }
  slider.value = step;
  counter.value = `${step + 1} of ${last + 1}`;
  back.disabled = step === 0;
  forward.disabled = step === last;
}

slider.max = last;
slider.addEventListener("input", () => show(slider.valueAsNumber));
back.addEventListener("click", () => show(slider.valueAsNumber - 1));
forward.addEventListener("click", () => show(slider.valueAsNumber + 1));
document.addEventListener("keydown", (event) => {
  const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (move && event.target !== slider && !event.altKey && !event.metaKey) {
    show(slider.valueAsNumber + move);
  }
});
document.querySelector("nav").hidden = false;
show(0);
