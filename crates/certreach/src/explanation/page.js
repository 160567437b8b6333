"use strict";
// An edge is [label, source, target]. Any other step also has its length and its parts.
// A part is twice the position of a step, plus 1 if that step's own parts stand in its place.
const { root, names, notes, labels, steps } = JSON.parse(document.getElementById("walk").textContent);
// One click yields about so many rows, and so many are made before any click.
const ROWS = 100;
const WIDEST = 2_000_000;

function element(tag, className, ...content) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

// How many rows each step has once every inline part is replaced by its own.
const widths = [];
for (const [, , , , parts] of steps) {
  widths.push(parts?.reduce((sum, part) => sum + (part % 2 ? widths[part >> 1] : 1), 0) ?? 1);
}

// The steps to list under a step: its parts, with the inline ones replaced unless they are huge.
function stepsUnder(position) {
  const [under, pending] = [[], [...steps[position][4]].reverse()];
  while (pending.length > 0) {
    const part = pending.pop();
    const own = part % 2 === 1 && widths[part >> 1] <= WIDEST && steps[part >> 1][4];
    if (own) pending.push(...[...own].reverse());
    else under.push(part >> 1);
  }
  return under;
}

function highlight(row, ends) {
  const mark = (on) => () =>
    ends.forEach((end) => document.getElementById(`v${end}`)?.classList.toggle("marked", on));
  row.addEventListener("mouseenter", mark(true));
  row.addEventListener("mouseleave", mark(false));
  return row;
}

// For each row that unfolds, the function that gives the steps under it.
const contents = new WeakMap();

function folded(title, [source, target], size, content) {
  const ends = ` from ${names[source]} to ${names[target]}`;
  const summary = element("summary", "", element("b", "", title), ends, element("span", "length", ` (${size})`));
  const details = element("details", "", highlight(summary, [source, target]));
  contents.set(details, content);
  summary.addEventListener("click", () => fill(details));
  return details;
}

function row(position) {
  const [label, source, target, length] = steps[position];
  if (length === undefined) {
    const arrow = element("span", "label", ` ─${labels[label]}→ `);
    const note = target in notes ? [element("span", "note", `  ${notes[target]}`)] : [];
    return highlight(element("div", "edge", names[source], arrow, names[target], ...note), [source, target]);
  }
  const size = `${length} ${length === "1" ? "edge" : "edges"}`;
  return folded(labels[label], [source, target], size, () => stepsUnder(position));
}

// A row for each step or, where those are too many, for each stretch of them.
function rows(positions) {
  let size = 1;
  while (positions.length > size * ROWS) size *= ROWS;
  return Array.from({ length: Math.ceil(positions.length / size) }, (_, at) => {
    const stretch = positions.slice(at * size, (at + 1) * size);
    if (stretch.length === 1) return row(stretch[0]);
    const ends = [steps[stretch[0]][1], steps[stretch.at(-1)][2]];
    return folded("…", ends, `${stretch.length} parts`, () => stretch);
  });
}

// Makes the rows under a row, the first time that it is opened, and returns them.
function fill(details) {
  if (details.children.length > 1) return [];
  const made = rows(contents.get(details)());
  details.append(...made);
  return made;
}

const shown = [row(root)];
document.getElementById("derivation").append(shown[0]);
for (const next of shown) {
  if (shown.length > ROWS / 3) break;
  if (contents.has(next)) {
    shown.push(...fill(next));
    next.open = true;
  }
}
