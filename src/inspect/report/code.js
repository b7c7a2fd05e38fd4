// Source, IR and assembly as coloured lines: side by side, and as diffs.

const FORMS = { ir: "LLVM IR", assembly: "Assembly" };

// The name of the group that matches is the text's class.
const TOKENS = {
  source:
    /(?<comment>\/\*.*?(?:\*\/|$)|\/\/.*)|(?<name>"[^"]*"|'[^']*')|\b(?<number>\d[\d.]*)|\b(?<keyword>int|void|if|else|while|return|float|char|bool|uint|for|break|continue)\b/g,
  ir: /(?<comment>^;.*)|(?<label>^\S+:$)|(?<name>[%@][\w.]+)|(?<keyword>(?<=^ {2}|= )(?:tail )?[a-z]+|^define)|\b(?<number>\d+)\b/g,
  assembly: /(?<comment>(?:# |\/\/ ).*)|(?<label>^\S+:)|(?<keyword>(?<=^ {2})\S+)|(?<name>%\w+)|\b(?<number>\d+)\b/g,
};

// Colouring makes several elements of each line, which is too slow for a very long listing.
const MAX_COLOURED_LINES = 3000;

function coloured(text, form) {
  const parts = [];
  let end = 0;
  for (const match of form ? text.matchAll(TOKENS[form]) : []) {
    const [kind] = Object.entries(match.groups).find(([, found]) => found !== undefined);
    parts.push(text.slice(end, match.index), html("span", { class: kind }, match[0]));
    end = match.index + match[0].length;
  }
  return [...parts, text.slice(end)];
}

function codeLine({ text, origins, count }, form, sign = "") {
  const change = { "+": " added", "-": " removed" }[sign] ?? "";
  return html(
    "div",
    { class: `line${change}`, "data-lines": origins.join(" ") || undefined },
    html("span", { class: "gutter" }, `${origins[0] ?? ""}${sign && ` ${sign}`}`),
    count !== undefined && !sign && runsBadge(count),
    html("span", {}, coloured(text, form)),
  );
}

const listing = (lines, form) => html("div", {}, lines.map((line) => codeLine(line, form)));

// Only the blocks that hold some of the chosen function's code.
function excerpt(lines, form) {
  const blocks = [];
  for (const line of lines) {
    if (blocks.length === 0 || !line.text.startsWith(" ")) blocks.push([]);
    blocks.at(-1).push(line);
  }
  const wanted = blocks.map((block) => block.some(isOfChosenFunction));
  const gap = (position) => wanted[position - 1] !== false && html("div", { class: "line gap" }, "⋯");
  return blocks.map((block, position) => (wanted[position] ? listing(block, form) : gap(position)));
}

const chosenForms = () => Object.keys(FORMS).filter((form) => state.form === "both" || state.form === form);

// The form to colour the chosen functions in, unless they are too long.
function palette(level, form) {
  const names = [...chosenFunctions().map(({ name }) => name), ...hosts(level)];
  const length = names.reduce((sum, name) => sum + (level.code[name]?.[form].length ?? 0), 0);
  return length <= MAX_COLOURED_LINES ? form : undefined;
}

function codeView() {
  const side = (level, form) => {
    const colours = palette(level, form);
    const content = (name, isHost) => (isHost ? excerpt : listing)(level.code[name][form], colours);
    return pane(`${FORMS[form]} at ${flag(level)}`, "", eachFunction(level, content), "code");
  };
  return chosenForms().map((form) => chosenLevels().map((level) => side(level, form)));
}

// A sign for each line that the left level keeps or loses, and for each that the right one adds.
function signs(name, form) {
  const [left, right] = chosenLevels().map((level) => level.code[name]?.[form] ?? []);
  if (state.left === state.right) return " ".repeat(left.length);
  const pair = [state.left, state.right].sort((first, second) => first - second).join("-");
  const forward = data.diffs[pair][name]?.[Object.keys(FORMS).indexOf(form)];
  if (forward === undefined) return "-".repeat(left.length) + "+".repeat(right.length);
  return state.left < state.right ? forward : forward.replace(/[+-]/g, (sign) => (sign === "+" ? "-" : "+"));
}

const countOf = (text, sign) => text.split(sign).length - 1;

function changeCounts(added, removed) {
  return [html("span", { class: "count plus" }, `+${added}`), html("span", { class: "count minus" }, `−${removed}`)];
}

function functionDiff(name, form, colours) {
  const edits = signs(name, form);
  const [added, removed] = [countOf(edits, "+"), countOf(edits, "-")];
  const sides = chosenLevels().map((level) => (level.code[name]?.[form] ?? []).values());
  const cell = (side, sign) => codeLine(sides[side].next().value, colours[side], sign);
  const cells = [];
  for (const run of edits.match(/ |[+-]+/g) ?? []) {
    const counts = [countOf(run, "-"), countOf(run, "+")];
    if (run === " ") cells.push(cell(0, " "), cell(1, " "));
    for (let row = 0; row < Math.max(...counts); row++) {
      cells.push(["-", "+"].map((sign, side) => (row < counts[side] ? cell(side, sign) : html("div", {}))));
    }
  }
  return [
    html("h4", {}, name, added + removed > 0 ? changeCounts(added, removed) : html("span", { class: "muted" }, "unchanged")),
    [...new Set(chosenLevels())].filter((level) => !level.code[name]).map((level) => fate(level, name)),
    html("div", { class: "pair" }, cells),
  ];
}

function diffView() {
  const [left, right] = chosenLevels();
  const names = chosenFunctions().map(({ name }) => name);
  const present = names.filter((name) => name === state.name || left.code[name] || right.code[name]);
  return chosenForms().map((form) => {
    const colours = [palette(left, form), palette(right, form)];
    const content = present.map((name) => functionDiff(name, form, colours));
    const title = `${FORMS[form]}: ${flag(left)} to ${flag(right)}`;
    return wide(pane(title, "renumbering is ignored", content, "code"));
  });
}
