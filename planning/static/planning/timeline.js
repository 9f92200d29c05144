// Drag a trip to another truck's lane, or to an idle truck. The drop sends the handover form.

const form = document.getElementById("handover");
const timeline = form.closest(".timeline");
let dragged = null;

function truckAt({ target }) {
  const truck = dragged && target.closest?.("[data-vehicle]");
  return truck && !truck.contains(dragged) ? truck : null;
}

function highlight(truck) {
  for (const each of timeline.querySelectorAll("[data-vehicle]")) each.classList.toggle("drop-target", each === truck);
}

timeline.addEventListener("dragstart", (event) => {
  dragged = event.target.closest?.("[data-handover]");
  if (dragged) timeline.classList.add("dragging");
  else event.preventDefault();
});

for (const type of ["dragenter", "dragover"]) {
  timeline.addEventListener(type, (event) => {
    const truck = truckAt(event);
    highlight(truck);
    if (truck) event.preventDefault(); // which allows the drop
  });
}

timeline.addEventListener("drop", (event) => {
  const truck = truckAt(event);
  if (!truck) return;
  event.preventDefault();
  form.action = dragged.dataset.handover;
  form.elements.vehicle.value = truck.dataset.vehicle;
  form.elements.shift.value = truck.dataset.shift;
  form.submit();
});

timeline.addEventListener("dragend", () => {
  dragged = null;
  timeline.classList.remove("dragging");
  highlight(null);
});
