// A sheet with many compartments or long names is shrunk until it fits its page.

const PAGE_PIXELS = (250 * 96) / 25.4; // US Letter is the shorter paper

function fit() {
  const sheets = [...document.querySelectorAll(".sheet")];
  for (const sheet of sheets) sheet.style.zoom = 1;
  const heights = sheets.map((sheet) => sheet.getBoundingClientRect().height);
  sheets.forEach((sheet, index) => (sheet.style.zoom = Math.min(1, PAGE_PIXELS / heights[index])));
}

document.fonts.ready.then(fit);
addEventListener("beforeprint", fit);
document.getElementById("print").addEventListener("click", () => print());
