// The controls, and the link between a source line and its instructions.

const VIEWS = {
  code: { title: "Side by side", draw: codeView, hasForms: true },
  diff: { title: "Diff", draw: diffView, hasForms: true },
  graph: { title: "Control flow", draw: graphView, hasForms: false },
  passes: { title: "Passes", draw: passesView, hasForms: false },
  gains: { title: "Gains", draw: gainsView, hasForms: false },
};
const ARROWS = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };

// A longer program opens on its first function, since drawing all of it takes a while.
const MAX_LINES_AT_ONCE = 1000;

const ofLine = (line) => `[data-lines~="${line}"]`;

function paint(mark, line) {
  for (const element of document.querySelectorAll(`.${mark}`)) element.classList.remove(mark);
  for (const element of document.querySelectorAll(ofLine(line))) element.classList.add(mark);
}

// Scrolls a pane, and never the page, until an element in it can be seen.
function reveal(element, toTop = false) {
  const scroller = element.closest(".scroll");
  const [inner, outer] = [element.getBoundingClientRect(), scroller.getBoundingClientRect()];
  if (toTop || inner.top < outer.top || inner.bottom > outer.bottom - outer.height / 4) {
    scroller.scrollTop += inner.top - outer.top - (toTop ? 0 : outer.height / 4);
  }
}

// An optimised line's instructions are scattered, and the longest stretch is most likely its main work.
function startOfLongestRun(elements) {
  const runs = [];
  for (const element of elements) {
    if (runs.at(-1)?.at(-1) === element.previousElementSibling) runs.at(-1).push(element);
    else runs.push([element]);
  }
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest), [])[0];
}

// `stay` is the pane that the user is pointing into, which must not move.
function selectLine(line, stay) {
  state.line = line;
  paint("lit", line);
  byId("source").querySelector("[aria-selected]")?.removeAttribute("aria-selected");
  if (line === 0) {
    byId("source").removeAttribute("aria-activedescendant");
    byId("selection").textContent = "Click a line, or use the arrow keys in the source, to see what it became.";
    return;
  }
  byId(`line-${line}`).setAttribute("aria-selected", true);
  byId("source").setAttribute("aria-activedescendant", `line-${line}`);
  for (const scroller of byId("explorer").querySelectorAll(".scroll")) {
    const first = startOfLongestRun(scroller.querySelectorAll(ofLine(line)));
    if (first && scroller !== stay) reveal(first);
  }
  const count = (level) => {
    const lines = Object.values(level.code).flatMap((code) => code.ir);
    const own = lines.filter(({ origins }) => origins.includes(line));
    const executed = level.line_counts ? ` (${grouped(level.line_counts[line] ?? 0)} executed, without its callees)` : "";
    return `${plural(own.length, "IR instruction")} at ${flag(level)}${executed}`;
  };
  byId("selection").textContent = `Line ${line}: ${chosenLevels().map(count).join(", ")}.`;
}

function update(changes) {
  Object.assign(state, changes);
  if ("right" in changes) showSource();
  for (const tab of byId("tabs").children) {
    const selected = tab.id === `tab-${state.view}`;
    fill(tab, { "aria-selected": selected, tabindex: selected ? 0 : -1 }, []);
  }
  byId("function").value = state.name;
  for (const input of document.querySelectorAll("fieldset input")) input.checked = input.value === `${state[input.name]}`;
  byId("form").hidden = !VIEWS[state.view].hasForms;
  byId("view").replaceChildren();
  fill(byId("view"), { "aria-labelledby": `tab-${state.view}` }, VIEWS[state.view].draw());
  selectLine(state.line);
  const lines = changes.name && chosenFunctions()[0].lines;
  if (lines) reveal(byId(`line-${lines[0]}`), true);
}

// For links. The view is drawn afresh, so the keyboard's focus needs a place to go.
function chooseFunction(name) {
  update({ name });
  byId("explorer").scrollIntoView();
  byId("function").focus();
}

function goToLine(line, name) {
  if (state.name && state.name !== name) update({ name });
  byId("explorer").scrollIntoView();
  selectLine(line);
  byId("source").focus({ preventScroll: true });
}

function addChoices(id, choices) {
  const choice = ([value, text]) =>
    html("label", {}, html("input", { type: "radio", name: id, value, change: () => update({ [id]: value }) }), text);
  fill(byId(id), {}, choices.map(choice));
}

function addControls() {
  const views = Object.keys(VIEWS);
  const tab = (view) =>
    html("button", { id: `tab-${view}`, role: "tab", type: "button", click: () => update({ view }) }, VIEWS[view].title);
  const keydown = (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    update({ view: views.at((views.indexOf(state.view) + ARROWS[event.key]) % views.length) });
    byId(`tab-${state.view}`).focus();
  };
  fill(byId("tabs"), { keydown }, views.map(tab));
  fill(byId("function"), { change: ({ target }) => update({ name: target.value }) }, [
    html("option", { value: "" }, "all functions"),
    ownFunctions().map(({ name }) => html("option", { value: name }, name)),
  ]);
  const levels = data.levels.flatMap((level, position) => (hasCode(level) ? [[position, flag(level)]] : []));
  addChoices("left", levels);
  addChoices("right", levels);
  addChoices("form", [["ir", "IR"], ["assembly", "Assembly"], ["both", "Both"]]);
  byId("show-counts").addEventListener("change", ({ target }) => byId("explorer").classList.toggle("cold", !target.checked));
  byId("show-remarks").addEventListener("change", ({ target }) => byId("source").classList.toggle("quiet", !target.checked));
}

function followLines() {
  const lineAt = ({ target }) => parseInt(target.closest(".line[data-lines]")?.dataset.lines ?? 0, 10);
  let hovered = 0;
  byId("explorer").addEventListener("mouseover", (event) => {
    if (lineAt(event) !== hovered) paint("hovered", (hovered = lineAt(event)));
  });
  byId("explorer").addEventListener("click", (event) => {
    if (lineAt(event)) selectLine(lineAt(event), event.target.closest(".scroll"));
  });
  byId("source").addEventListener("keydown", (event) => {
    const last = data.source.length;
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20, Home: -last, End: last }[event.key];
    if (event.key === "Escape") selectLine(0);
    if (!step) return;
    event.preventDefault();
    const from = state.line || (chosenFunctions()[0].lines?.[0] ?? 1) - 1;
    selectLine(Math.min(last, Math.max(1, from + step)));
  });
}

function addThemeSwitch() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { dataset } = document.documentElement;
  const isDark = () => (dataset.theme ? dataset.theme === "dark" : system.matches);
  const label = () => (byId("theme").textContent = isDark() ? "Light theme" : "Dark theme");
  byId("theme").addEventListener("click", () => {
    dataset.theme = isDark() ? "light" : "dark";
    label();
  });
  system.addEventListener("change", label);
  label();
}
