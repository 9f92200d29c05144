// Offers are for the order as it was sent, so they go when one of its terms is changed.

function withdraw({ target }) {
  if (target.name !== "note") document.getElementById("offers")?.remove();
}

document.querySelector(".order-fields")?.addEventListener("input", withdraw);
// Select2 tells only jQuery.
window.django?.jQuery("#id_tank").on("select2:select", withdraw);
