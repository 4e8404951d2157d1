/* global compareCells, sortOnPress, drawPanel, panelOfUnit */

// The explorer of units. A user's text only ever goes in through textContent, or onto a canvas.

/** Rows are added this many at a time, as the table is scrolled. */
const ROWS_AT_ONCE = 200;

const element = (id) => document.getElementById(id);

/** For a POSIX shell. PowerShell reads it too, unless it holds an apostrophe. */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Conditions that leave out these units. A name with a comma in it needs one of its own. */
function conditionsWithout(names) {
  const plain = names.filter((name) => !name.includes(","));
  const lists = [plain.join(","), ...names.filter((name) => name.includes(","))];
  return lists.filter(Boolean).map((list) => `unit!=${list}`);
}

/** The names of kept units that those conditions would catch too, since they ignore case and read 1.0 as 1. */
function caughtToo(leftOut, kept) {
  const plain = (name) => (name.trim() && !Number.isNaN(Number(name)) ? Number(name) : name.trim().toLowerCase());
  const named = new Set(leftOut.flatMap((name) => [name, ...name.split(",")]).map(plain));
  return kept.filter((name) => named.has(plain(name)));
}

/** The path of config.toml, which lies beside this page. */
function configPath() {
  if (location.protocol !== "file:") return "config.toml";
  return decodeURIComponent(new URL("config.toml", location.href).pathname).replace(/^\/([A-Za-z]:)/, "$1");
}

function rerunCommand({ has_files: hasFiles, filters }, names) {
  const conditions = conditionsWithout(names);
  if (!hasFiles) return `recording = recording.select(units=${JSON.stringify(conditions)})  # then analyse it as before`;
  const flags = [...filters, ...conditions].map((condition) => `--unit-filter ${quoted(condition)}`);
  return `spikecast analyze --config ${quoted(configPath())} ${flags.join(" ")} -o without-units`;
}

class Explorer {
  constructor(data) {
    this.data = data;
    this.order = [...data.units.keys()];
    this.leftOut = new Set();
    this.chosen = data.first;
    this.body = element("unit-table").tBodies[0];
    this.addHeader();
    this.addCanvases();
    this.listen();
    this.list();
  }

  addHeader() {
    const row = element("unit-table").tHead.rows[0];
    row.appendChild(document.createElement("th")).textContent = "Keep";
    for (const name of this.data.header) {
      const heading = row.appendChild(document.createElement("th"));
      heading.appendChild(document.createElement("button")).textContent = name;
      sortOnPress(heading, (column, sign) => {
        const text = (unit) => this.data.units[unit].cells[column - 1];
        this.order.sort((a, b) => compareCells(text(a), text(b), sign));
        this.list();
        this.choose(this.listed[0]);
      });
    }
  }

  addCanvases() {
    this.canvases = (this.data.figure?.panels ?? []).map((panel) => {
      const canvas = element("unit-panels").appendChild(document.createElement("canvas"));
      canvas.dataset.key = panel.key;
      canvas.setAttribute("role", "img");
      return canvas;
    });
    element("unit-caption").textContent = this.data.figure?.caption ?? "";
  }

  listen() {
    const [list, search] = [element("unit-list"), element("unit-search")];
    search.addEventListener("input", () => {
      this.list();
      this.choose(this.listed[0]);
    });
    search.addEventListener("keydown", (event) => {
      if (event.key !== "ArrowDown" && event.key !== "Enter") return;
      event.preventDefault();
      this.rowOf(this.chosen)?.focus();
    });
    list.addEventListener("scroll", () => {
      if (list.scrollTop + 2 * list.clientHeight > list.scrollHeight) this.addRows(this.body.rows.length + ROWS_AT_ONCE);
    });
    this.body.addEventListener("click", (event) => {
      const unit = this.listed[event.target.closest("tr").sectionRowIndex];
      if (event.target.type === "checkbox") this.toggle(unit);
      this.choose(unit)?.focus();
    });
    this.body.addEventListener("keydown", (event) => this.press(event));
    new ResizeObserver(() => this.draw()).observe(element("unit-panels"));
  }

  press(event) {
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    if (event.key === " ") this.toggle(this.chosen);
    else if (Object.hasOwn(steps, event.key)) {
      const place = this.listed.indexOf(this.chosen) + steps[event.key];
      this.choose(this.listed[Math.max(0, Math.min(this.listed.length - 1, place))])?.focus();
    } else return;
    event.preventDefault();
  }

  /** Fills the table with the units that match the search. One with just that name comes first. */
  list() {
    const { units } = this.data;
    const wanted = element("unit-search").value.trim().toLowerCase();
    const isText = (cell, column) => column === 0 || /\p{L}/u.test(cell);
    const matches = (unit) => units[unit].cells.some((cell, at) => isText(cell, at) && cell.toLowerCase().includes(wanted));
    const isNamed = (unit) => units[unit].name.toLowerCase() === wanted;
    this.listed = this.order.filter(matches).sort((a, b) => isNamed(b) - isNamed(a));
    element("unit-count").textContent = `${this.listed.length} of ${units.length} units`;
    this.body.replaceChildren();
    this.addRows(ROWS_AT_ONCE);
  }

  addRows(nRows) {
    for (const unit of this.listed.slice(this.body.rows.length, nRows)) {
      const row = this.body.appendChild(document.createElement("tr"));
      const box = row.insertCell().appendChild(document.createElement("input"));
      Object.assign(box, { type: "checkbox", checked: !this.leftOut.has(unit), tabIndex: -1 });
      box.setAttribute("aria-label", `Keep unit ${this.data.units[unit].name}`);
      for (const text of this.data.units[unit].cells) row.insertCell().textContent = text;
      row.tabIndex = -1;
    }
  }

  rowOf(unit) {
    const place = this.listed.indexOf(unit);
    this.addRows(place + 1);
    return this.body.rows[place];
  }

  /** Shows the unit, and returns its row. */
  choose(unit) {
    if (unit === undefined) return undefined;
    for (const other of this.body.querySelectorAll("[aria-selected]")) {
      other.removeAttribute("aria-selected");
      other.tabIndex = -1;
    }
    this.chosen = unit;
    const row = this.rowOf(unit);
    row.setAttribute("aria-selected", "true");
    row.tabIndex = 0;
    const list = element("unit-list");
    const highest = row.offsetTop - element("unit-table").tHead.offsetHeight;
    const lowest = row.offsetTop + row.offsetHeight - list.clientHeight;
    // A neighbour is scrolled just into view, and a distant row to the middle.
    const nearest = Math.min(highest, Math.max(list.scrollTop, lowest));
    list.scrollTop = Math.abs(nearest - list.scrollTop) > 2 * row.offsetHeight ? (highest + lowest) / 2 : nearest;
    element("unit-name").textContent = `Unit ${this.data.units[unit].name}`;
    element("unit-note").textContent = this.data.units[unit].note;
    this.draw();
    return row;
  }

  draw() {
    const { figure, shades, units } = this.data;
    const unit = units[this.chosen];
    for (const [index, canvas] of this.canvases.entries()) {
      if (!unit || !canvas.clientWidth) return;
      const panel = figure.panels[index];
      // The raster and the mean response share their time axis.
      const isOverTime = index < 2;
      const margins = isOverTime ? [92, figure.panels[0].colour_bar ? 76 : 14] : [58, 16];
      canvas.setAttribute("aria-label", `${panel.title}, unit ${unit.name}`);
      drawPanel(canvas, panelOfUnit(panel, unit.series), shades, margins);
    }
  }

  toggle(unit) {
    if (!this.leftOut.delete(unit)) this.leftOut.add(unit);
    this.rowOf(unit).querySelector("input").checked = !this.leftOut.has(unit);
    const named = (isLeftOut) => this.data.units.filter((_, own) => this.leftOut.has(own) === isLeftOut).map((own) => own.name);
    const [leftOut, kept] = [named(true), named(false)];
    const caught = caughtToo(leftOut, kept);
    element("rerun").hidden = !leftOut.length;
    element("rerun-count").textContent = `This runs the analysis again without ${leftOut.length} of the units.`;
    element("rerun-command").textContent = rerunCommand(this.data.rerun, leftOut);
    element("rerun-doubt").hidden = !caught.length;
    element("rerun-doubt").textContent = `Its filter may also catch these similar names: ${caught.join("; ")}.`;
  }
}

const fold = element("units").querySelector("details");
let explorer;

/** The data are read only once they are asked for, so that a large page opens at once. */
function started() {
  explorer ??= new Explorer(JSON.parse(element("unit-data").textContent));
  return explorer;
}

fold.addEventListener("toggle", () => {
  if (fold.open) started().choose(explorer.listed.includes(explorer.chosen) ? explorer.chosen : undefined);
});

const unitAt = (event) => event.target.dataset?.unit;

document.addEventListener("click", (event) => {
  if (unitAt(event) === undefined) return;
  // A point in a small picture must not also open or close its answer.
  event.preventDefault();
  fold.open = true;
  element("unit-search").value = "";
  started().list();
  explorer.choose(Number(unitAt(event))).focus({ preventScroll: true });
  fold.parentNode.scrollIntoView();
});

document.addEventListener("mouseover", (event) => {
  if (unitAt(event) === undefined || event.target.firstChild) return;
  const title = document.createElementNS(event.target.namespaceURI, "title");
  title.textContent = `Unit ${started().data.units[Number(unitAt(event))].name}`;
  event.target.append(title);
});
