"use strict";

// reveal scrolls box, and never the page, until row shows.
function reveal(row, box) {
  const inner = row.getBoundingClientRect(), outer = box.getBoundingClientRect();
  if (inner.top < outer.top + 30 || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}

for (const trace of document.querySelectorAll(".trace")) {
  const steps = [...trace.querySelectorAll(".step")];
  const loopStart = steps.findIndex(step => step.classList.contains("loop"));
  let at = 0;
  const show = index => {
    at = index;
    for (const row of trace.parentElement.querySelectorAll(".here")) row.classList.remove("here");
    const line = document.getElementById(steps[at].dataset.line);
    for (const row of line ? [steps[at], line] : [steps[at]]) {
      row.classList.add("here");
      reveal(row, row.closest(".source, .schedule"));
    }
    trace.querySelector("output").textContent = `${at + 1} of ${steps.length}`;
  };
  const back = () => show(Math.max(at - 1, 0));
  const next = () => show(at + 1 < steps.length ? at + 1 : loopStart < 0 ? at : loopStart);
  trace.querySelector(".back").addEventListener("click", back);
  trace.querySelector(".next").addEventListener("click", next);
  trace.addEventListener("keydown", event => ({ArrowLeft: back, ArrowRight: next})[event.key]?.());
  steps.forEach((step, index) => step.addEventListener("click", () => show(index)));
  show(0);
}

document.getElementById("filter").addEventListener("input", event => {
  const wanted = event.target.value.toLowerCase();
  for (const section of document.querySelectorAll("section")) {
    for (const claim of section.querySelectorAll(".claim")) {
      claim.hidden = !claim.querySelector("summary").textContent.toLowerCase().includes(wanted);
    }
    section.hidden = !section.querySelector(".claim:not([hidden])");
  }
});

const linked = document.getElementById(location.hash.slice(1));
if (linked instanceof HTMLDetailsElement) linked.open = true;
