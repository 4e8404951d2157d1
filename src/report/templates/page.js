/* exported compareCells */

/** Orders two cells by their numbers if both are numbers, and else by their text. Empty ones come last. */
function compareCells(a, b, sign) {
  if (!a || !b) return !a - !b;
  const number = (text) => Number(text.replace("−", "-").replace(/[,<%\s]/g, ""));
  const difference = number(a) - number(b);
  return sign * (Number.isNaN(difference) ? a.localeCompare(b, "en", { numeric: true }) : difference);
}

/** Calls `sort` with the column's index and with 1 or -1 whenever its heading is pressed. */
function sortOnPress(heading, sort) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    sort(heading.cellIndex, sign);
  });
}

for (const table of document.querySelectorAll("table.sortable")) {
  const body = table.tBodies[0];
  const sort = (column, sign) => {
    const text = (row) => row.cells[column].textContent;
    body.append(...[...body.rows].sort((a, b) => compareCells(text(a), text(b), sign)));
  };
  for (const heading of table.tHead.rows[0].cells) sortOnPress(heading, sort);
}

const folds = document.querySelectorAll("section > details");
const openAll = document.getElementById("open-all");
openAll.hidden = folds.length < 2;
openAll.addEventListener("click", () => {
  const opens = openAll.textContent === "Open all";
  for (const fold of folds) fold.open = opens;
  openAll.textContent = opens ? "Close all" : "Open all";
});

/** Opens the section that a link leads to. */
function reveal(hash) {
  const section = document.getElementById(hash.slice(1));
  const fold = section?.querySelector(":scope > details");
  if (fold) fold.open = true;
  section?.scrollIntoView();
}

for (const link of document.querySelectorAll("a[href^='#']")) link.addEventListener("click", () => reveal(link.hash));
if (location.hash) reveal(location.hash);
