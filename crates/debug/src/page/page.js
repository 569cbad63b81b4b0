// Draws a trace as nested boxes. Whatever comes from the program goes into the page as text, never as markup.
"use strict";

// A browser cannot lay out boxes nested without end, so the picture holds this many levels around the port.
const MAX_LEVELS = 16;
// Levels are unfolded at the start while the picture has no more boxes than this.
const FIRST_BOXES = 150;
const SOURCE_LINES = 400;

const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("trace").textContent);
const ports = trace.ports;
const sources = trace.sources.map((source) => ({ name: source.name, lines: source.text.split(/\r?\n/) }));
const isHeadPort = (port) => port.port.startsWith("U");

// A goal's box has a row for each clause tried. The goals that a built-in calls are in a row without a head.
const query = { rows: [], level: 0, open: true };
const goals = [];
const invoked = new Map();
ports.forEach((port, index) => {
  if (port.port === "Call" || !invoked.has(port.invocation)) {
    const parent = invoked.get(port.caller) ?? query;
    const goal = { parent, level: parent.level + 1, ports: [], rows: [], open: false };
    if (parent.rows.length === 0) parent.rows.push({ ports: [], goals: [] });
    parent.rows.at(-1).goals.push(goal);
    invoked.set(port.invocation, goal);
    goals.push(goal);
  }
  const goal = (port.owner = invoked.get(port.invocation));
  if (port.port === "UCall") goal.rows.push({ head: port, ports: [], goals: [] });
  port.box = isHeadPort(port) && goal.rows.at(-1)?.head ? goal.rows.at(-1) : goal;
  port.box.ports.push(index);
});

let current = 0;
// The goal that the picture starts from, and the boxes that it holds.
let root = query;
let drawn = [];

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function drawPorts(box) {
  const list = element("div", "ports");
  box.labels = box.ports.map((index) => {
    const label = element("button", `port ${ports[index].port}`, ports[index].port);
    label.title = `${index + 1}: ${ports[index].goal}`;
    label.onclick = () => go(index);
    return list.appendChild(label);
  });
  drawn.push(box);
  return list;
}

function drawRow(row, levels) {
  const steps = element("div", row.head ? "clause" : "body");
  if (row.head) {
    const title = element("div", "title", row.head.head);
    title.title = row.head.clause;
    row.element = element("div", "head", title, drawPorts(row));
    const refusal = ports[row.ports[1]];
    if (refusal?.port === "UFail") row.element.append(element("div", "why", refusal.note));
    steps.append(element("div", "step", row.element));
  }
  for (const goal of row.goals) steps.append(element("div", "step", drawGoal(goal, levels)));
  return steps;
}

function drawGoal(goal, levels) {
  const call = ports[goal.ports[0]];
  const title = element("button", "title", element("span", "number", `${call.invocation}\u00a0`), call.goal);
  goal.element = element("div", "procedure", title, drawPorts(goal));
  if (goal.rows.length > 0) {
    const isOpen = goal.open && levels > 0;
    title.setAttribute("aria-expanded", isOpen);
    title.onclick = () => {
      goal.open = !isOpen;
      if (levels === 0) root = goal;
      draw();
      goal.element.firstChild.focus();
    };
    if (isOpen) for (const row of goal.rows) goal.element.append(drawRow(row, levels - 1));
  }
  return goal.element;
}

function draw() {
  drawn = [];
  const rows = root === query ? query.rows : [{ goals: [root] }];
  byId("boxes").replaceChildren(...rows.map((row) => drawRow(row, MAX_LEVELS)));
  byId("outer").hidden = root === query;
  byId("outer").textContent = `Show the callers of this goal, which is at depth ${root.level}`;
  mark();
}

function mark() {
  for (const box of drawn) {
    box.element.classList.toggle("later", box.ports[0] > current);
    box.element.classList.toggle("current", box === ports[current].box);
    box.labels.forEach((label, at) => {
      label.classList.toggle("later", box.ports[at] > current);
      label.classList.toggle("current", box.ports[at] === current);
    });
  }
}

function above(goal, levels) {
  for (; levels > 0 && goal !== query; levels--) goal = goal.parent;
  return goal.level <= 1 ? query : goal;
}

// Unfolds and moves the picture as far as it takes to show a port.
function reveal(port) {
  if (drawn.includes(port.box)) return mark();
  for (let goal = isHeadPort(port) ? port.owner : port.owner.parent; goal; goal = goal.parent) goal.open = true;
  draw();
  if (drawn.includes(port.box)) return;
  root = above(port.owner, MAX_LEVELS / 2);
  draw();
}

function showSource(place) {
  const source = sources[place?.[0] ?? 0];
  if (!source) return;
  const [, line, column, endLine, endColumn] = place ?? [0, 0, 0, 0, 0];
  const first = Math.max(1, Math.min(line - SOURCE_LINES / 2, source.lines.length - SOURCE_LINES));
  const lines = source.lines.slice(first - 1, first + SOURCE_LINES).map((text, at) => {
    const number = first + at;
    const row = element("div", "line", text);
    row.dataset.number = number;
    if (line <= number && number <= endLine) {
      const characters = [...text];
      const [from, to] = [number === line ? column - 1 : 0, number === endLine ? endColumn - 1 : text.length];
      const part = (start, end) => characters.slice(start, end).join("");
      row.replaceChildren(part(0, from), element("mark", "", part(from, to)), part(to));
    }
    return row;
  });
  byId("file").textContent = line > source.lines.length ? `${source.name}, cut before line ${line}` : source.name;
  byId("source").replaceChildren(...lines);
  byId("source").querySelector("mark")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function go(index) {
  if (ports.length === 0) return;
  current = Math.max(0, Math.min(index, ports.length - 1));
  const port = ports[current];
  const head = port.box.head;
  const remarks = [head && `clause ${head.number ?? ""}: ${head.clause}`, port.note].filter(Boolean);
  byId("port").replaceChildren(
    `${port.invocation} ${port.depth} `,
    element("b", port.port, `${port.port}:`),
    ` ${port.goal}`,
    element("span", "remark", remarks.join(" \u2014 ")),
  );
  byId("slider").value = current;
  byId("position").textContent = `Port ${current + 1} of ${ports.length}`;
  const variables = port.variables.map(([name, value]) => (name === value ? `${name} is unbound` : `${name} = ${value}`));
  byId("variables").replaceChildren(...variables.map((text) => element("div", "", text)));
  showSource(port.place);
  reveal(port);
  port.box.labels[port.box.ports.indexOf(current)].scrollIntoView({ block: "nearest", inline: "nearest" });
}

function foldAll(open) {
  for (const goal of goals) goal.open = open;
  root = query;
  draw();
}

function unfoldFirstLevels() {
  const rowsOf = (level) => level.flatMap((goal) => goal.rows);
  let count = 0;
  for (let level = [query]; level.length > 0; level = rowsOf(level).flatMap((row) => row.goals)) {
    count += rowsOf(level).reduce((sum, row) => sum + 1 + row.goals.length, 0);
    if (count > FIRST_BOXES && level[0].level > 1) break;
    for (const goal of level) goal.open = true;
  }
}

const moves = {
  first: () => go(0),
  back: () => go(current - 1),
  next: () => go(current + 1),
  skip: () => go(ports[current]?.owner.ports.find((index) => index > current) ?? current + 1),
  last: () => go(ports.length - 1),
  fold: () => foldAll(false),
  unfold: () => foldAll(true),
  outer: () => {
    root = above(root, MAX_LEVELS / 2);
    draw();
  },
};
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "next", s: "skip", End: "last" };
for (const [id, move] of Object.entries(moves)) byId(id).onclick = move;
byId("slider").max = ports.length - 1;
byId("slider").oninput = (event) => go(Number(event.target.value));
document.onkeydown = (event) => {
  if (!Object.hasOwn(keys, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  moves[keys[event.key]]();
};

document.title = `Trace of ${trace.goal}`;
byId("goal").textContent = `?- ${trace.goal}`;
byId("outcome").textContent = trace.outcome;
byId("cut").hidden = !trace.cut;
if (trace.cut) {
  byId("cut").textContent =
    `This trace is cut at the limit of ${trace.limit.toLocaleString("en")} ports, where the goal was stopped. ` +
    "The option --limit sets another.";
}
unfoldFirstLevels();
draw();
go(0);
