"use strict";

const boxes = [...document.querySelectorAll(".chooser input")];

function showChosen() {
  const hidden = new Set(boxes.filter((box) => !box.checked).map((box) => box.value));
  for (const element of document.querySelectorAll("main [data-estimator]")) {
    element.classList.toggle("hidden", hidden.has(element.dataset.estimator));
  }
  document.getElementById("hidden-note").hidden = hidden.size === 0;
}

for (const box of boxes) box.addEventListener("change", showChosen);
for (const button of document.querySelectorAll("[data-show]")) {
  button.addEventListener("click", () => {
    for (const box of boxes) box.checked = button.dataset.show === "all";
    showChosen();
  });
}

// Pointing at an estimator dims the others, in the plots on screen that show it.
let marked = [];
let lit;

function highlight(key) {
  if (key === lit) return;
  lit = key;
  for (const element of marked) element.classList.remove("lit", "dimmed");
  marked = [];
  for (const plot of key ? document.querySelectorAll(".plot") : []) {
    const { top, bottom } = plot.getBoundingClientRect();
    if (bottom < 0 || top > innerHeight) continue;
    if (plot.querySelector(`[data-estimator="${key}"]:not(.hidden)`)) {
      marked.push(...plot.querySelectorAll("[data-estimator]"));
    }
  }
  for (const element of marked) {
    element.classList.add(element.dataset.estimator === key ? "lit" : "dimmed");
  }
}

document.addEventListener("pointerover", ({ target, pointerType }) => {
  const chooser = pointerType === "touch" ? null : target.closest("[data-points-at]");
  const line = target.closest(".legend li, .plot [data-role]:not([data-role^='regime'], [data-role='band'])");
  highlight(chooser?.dataset.pointsAt ?? line?.dataset.estimator);
});

function sortKey(cell) {
  const { number } = cell.dataset;
  if (number === undefined) return cell.textContent.trim() || null;
  return number === "" ? null : Number(number);
}

function sortBy(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const keyed = [...body.rows].map((row) => [sortKey(row.cells[header.cellIndex]), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null); // last, either way
    if (typeof a === "string") return sign * a.localeCompare(b, undefined, { numeric: true });
    return sign * ((a > b) - (a < b));
  });
  body.append(...keyed.map(([, row]) => row));
}

for (const header of document.querySelectorAll(".sortable thead th")) {
  header.addEventListener("click", () => sortBy(header));
}
