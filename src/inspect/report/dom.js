// The report's data and state, and the helpers that make elements. Text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);

// Set once by load.js.
let data;

const state = {
  view: "code",
  left: 0,
  right: 0,
  form: "both",
  // One function's name, or "" for all.
  name: "",
  // The selected source line, or 0.
  line: 0,
  // The stretch of passes that is chosen in the chart, for each level.
  stretches: new Map(),
};

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const flag = (level) => level.heading;
const grouped = (count) => count.toLocaleString("en");
const hasCode = (level) => Object.keys(level.code).length > 0;
const chosenLevels = () => [data.levels[state.left], data.levels[state.right]];
// The optimisers call a copy or a part of `f` something like `f.7`.
const belongsTo = (name, owner) => name === owner || (name.startsWith(`${owner}.`) && name !== "cminus.start");
const ownFunctions = () =>
  data.functions.filter(({ name, lines }) => lines || !data.functions.some((owner) => owner.lines && belongsTo(name, owner.name)));
const chosenFunctions = () => data.functions.filter(({ name }) => !state.name || belongsTo(name, state.name));
const link = (text, click) => html("button", { class: "link", type: "button", click }, text);
const notice = (...children) => html("p", { class: "notice" }, children);

function pane(title, hint, content, classes = "") {
  return html(
    "div",
    { class: "pane" },
    html("h3", {}, title, html("span", {}, hint)),
    html("div", { class: `scroll ${classes}`, tabindex: 0, role: "region", "aria-label": title }, content),
  );
}

const wide = (element) => fill(element, { class: "pane wide" }, []);

// The functions that now hold the code of the one chosen function, if that was inlined.
const hosts = (level) => (level.fates[state.name]?.now_in ?? []).filter((host) => !belongsTo(host, state.name));

function isOfChosenFunction({ origins }) {
  const [first, last] = chosenFunctions()[0].lines;
  return origins.some((line) => first <= line && line <= last);
}

// A heading and the content for each chosen function, or what became of one that has no code.
function eachFunction(level, content) {
  const own = chosenFunctions()
    .filter(({ name }) => name === state.name || level.code[name] || level.fates[name])
    .map(({ name }) => [html("h4", {}, name), level.code[name] ? content(name, false) : fate(level, name)]);
  return [own, hosts(level).map((host) => [html("h4", {}, `${state.name}, inside ${host}`), content(host, true)])];
}

function fate(level, name) {
  if (!level.fates[name]) return notice(`There is no such function at ${flag(level)}.`);
  const { inlined_at: calls, now_in: homes } = level.fates[name];
  if (calls.length === 0 && homes.length === 0) {
    return notice(`Removed at ${flag(level)}: it is never called, or no call of it is needed.`);
  }
  const list = (items) => items.map((item, position) => [position > 0 && ", ", item]);
  const sites = calls.map(([caller, line]) => [`${caller} at `, link(`line ${line}`, () => selectLine(line))]);
  const links = homes.map((home) => link(home, () => chooseFunction(ownFunctions().find((owner) => belongsTo(home, owner.name)).name)));
  return notice(
    calls.length > 0 && ["Inlined into ", list(sites), ". "],
    homes.length > 0 ? ["Its code is now in ", list(links), "."] : "Its instructions were then folded into others.",
  );
}
