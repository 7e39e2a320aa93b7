
// Adds sorting, filtering and zooming. The page is complete without them.
"use strict";

const FEW_ROWS = 10;
const ZOOM_STEP = 1.4;
const MARGIN = 20;
const NUMBER = /((?:\B-)?\d+(?:\.\d+)?(?:e[-+]\d+)?)/;

// Words and numbers in turn, so that "Pump[2]" comes before "Pump[10]", and "9e-05" before "0.1".
function pieces(text) {
  return text.toLowerCase().split(NUMBER).map((piece, i) => (i % 2 ? Number(piece) : piece));
}

function compare(a, b) {
  const i = a.findIndex((piece, i) => piece !== b[i]);
  if (i < 0 || i >= b.length) return a.length - b.length;
  return a[i] < b[i] ? -1 : 1;
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function toolbar(holder) {
  const tools = add(holder, "div", { className: "tools" });
  holder.prepend(tools);
  return tools;
}

// A third click restores the order of the file. Cells without a value always come last.
function sortable(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, column) => {
    const numeric = header.classList.contains("number");
    // The title stays outside the button, or a browser would print it only on the first page.
    add(header, "button", { ariaLabel: `Sort by ${header.textContent}` });
    header.onclick = () => {
      const now = header.getAttribute("aria-sort");
      const sign = { ascending: -1, descending: 0 }[now] ?? 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      if (sign) header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const keyed = rows.map((row) => {
        const text = numeric ? row.cells[column].dataset.key : row.cells[column].textContent;
        return { row, blank: text === "", key: numeric ? [Number(text)] : pieces(text) };
      });
      if (sign) keyed.sort((a, b) => a.blank - b.blank || sign * compare(a.key, b.key));
      body.replaceChildren(); // Moving rows one by one out of a live table is far slower.
      body.append(...keyed.map(({ row }) => row));
    };
  });
}

function filterable(grid, table) {
  const rows = [...table.tBodies[0].rows];
  const tools = toolbar(grid);
  const input = add(tools, "input", { type: "search", placeholder: "Filter", ariaLabel: "Filter" });
  const all = `${rows.length.toLocaleString("en")} rows`;
  const count = add(tools, "output", { value: all });
  let texts;
  input.oninput = () => {
    texts ??= rows.map((row) => [...row.cells].map((c) => c.textContent).join(" ").toLowerCase());
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    rows.forEach((row, i) => (row.hidden = !words.every((word) => texts[i].includes(word))));
    const shown = rows.filter((row) => !row.hidden).length.toLocaleString("en");
    // It is printed too, so that a filtered table cannot pass for the whole.
    count.classList.toggle("filtered", words.length > 0);
    count.value = words.length ? `${shown} of ${all}, filtered by “${input.value}”` : all;
  };
}

function zoomable(viewer) {
  const view = viewer.querySelector(".window");
  const content = view.firstElementChild;
  const natural = parseFloat(viewer.style.getPropertyValue("--width"));
  const width = () => content.getBoundingClientRect().width;
  const zoom = () => (natural ? width() / natural : Number(viewer.style.getPropertyValue("--zoom") || 1));
  const tools = toolbar(viewer);
  const scale = (factor) => {
    const before = zoom();
    const after = Math.min(4, Math.max(0.005, before * factor));
    // The middle of a picture stays in view; a tree grows from its left edge.
    const [x, y] = natural ? [view.clientWidth / 2, view.clientHeight / 2] : [0, 0];
    const [left, top] = [view.scrollLeft + x, view.scrollTop + y];
    viewer.style.setProperty("--zoom", after);
    viewer.classList.add("zoomed");
    view.scrollTo((left * after) / before - x, (top * after) / before - y);
  };
  const fit = () => {
    const room = view.offsetWidth - 2 * MARGIN;
    scale(Math.min(1 / zoom(), room / width()));
  };
  add(tools, "button", { textContent: "Zoom in" }).onclick = () => scale(ZOOM_STEP);
  add(tools, "button", { textContent: "Zoom out" }).onclick = () => scale(1 / ZOOM_STEP);
  add(tools, "button", { textContent: "Full size" }).onclick = () => scale(1 / zoom());
  add(tools, "button", { textContent: "Fit" }).onclick = fit;
  view.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    scale(event.deltaY < 0 ? 1.1 : 1 / 1.1);
  }, { passive: false });
  view.onpointermove = (event) => {
    if (event.pointerType !== "mouse" || event.buttons !== 1 || event.target === view) return;
    if (!viewer.classList.contains("zoomed")) return;
    view.scrollBy(-event.movementX, -event.movementY);
    getSelection().removeAllRanges();
  };
  return tools;
}

function foldable(viewer, tools) {
  const gates = viewer.querySelectorAll("details");
  const set = (open) => () => gates.forEach((gate, i) => (gate.open = open || i === 0));
  add(tools, "button", { textContent: "Unfold all" }).onclick = set(true);
  add(tools, "button", { textContent: "Fold all" }).onclick = set(false);
  viewer.onclick = ({ target }) => {
    let node = target.hash && document.getElementById(target.hash.slice(1));
    for (; node; node = node.parentElement) if (node.tagName === "DETAILS") node.open = true;
  };
}

for (const grid of document.querySelectorAll(".grid")) {
  const table = grid.querySelector("table");
  if (table.tBodies[0].rows.length > 1) sortable(table);
  if (table.tBodies[0].rows.length > FEW_ROWS) filterable(grid, table);
}
for (const viewer of document.querySelectorAll(".viewer")) {
  const tools = zoomable(viewer);
  if (viewer.classList.contains("folding")) foldable(viewer, tools);
}

// The style sheet unfolds everything on paper, but only in recent browsers.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)));
