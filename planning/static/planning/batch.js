// The box in the table's head ticks every trip that can be ticked.

const all = document.getElementById("tick-all");
const boxes = [...document.querySelectorAll("input[name=trips]:enabled")];

function summarise() {
  const ticked = boxes.filter((box) => box.checked).length;
  all.checked = ticked > 0 && ticked === boxes.length;
  all.indeterminate = ticked > 0 && ticked < boxes.length;
}

all.addEventListener("change", () => boxes.forEach((box) => (box.checked = all.checked)));
boxes.forEach((box) => box.addEventListener("change", summarise));
summarise();
