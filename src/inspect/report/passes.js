// The passes that changed each function, in order, each opening to its diff.

function passStep({ pass, function: name, explanation, own, diff, added, removed }, { isOpen = false, isNamed = false } = {}) {
  const content = (text) => html("span", {}, text[0], coloured(text.slice(1), own ? "source" : "ir"));
  const line = (text) => html("div", { class: `line ${{ "+": "added", "-": "removed" }[text[0]] ?? ""}` }, content(text));
  const summary = html(
    "summary",
    {},
    html("b", {}, pass),
    isNamed && ` on ${name}`,
    own && html("span", { class: "tag" }, "cminus, on the typed tree"),
    changeCounts(added, removed),
    html("span", { class: "muted" }, explanation),
  );
  // Most diffs are never opened, so each is made only when it is.
  const toggle = ({ target }) => {
    if (target.children.length > 1) return;
    target.append(html("div", { class: "code" }, diff.map(line)));
  };
  const details = html("details", { toggle, open: isOpen ? "" : undefined }, summary);
  if (isOpen) toggle({ target: details });
  return details;
}

const noPasses = (level, subject) =>
  notice(
    level.is_traced
      ? `No pass changes ${subject} at ${flag(level)}.`
      : `The program is long, so only the passes of ${flag(data.levels[data.featured])} are here. “cminus passes” shows any level's.`,
  );

function passesPane(level) {
  const byFunction = Map.groupBy(level.steps, (step) => step.function);
  const changed = [...byFunction.keys()].filter((name) => !state.name || belongsTo(name, state.name));
  const names = new Set([...chosenFunctions().map(({ name }) => name), ...changed, ...hosts(level)]);
  const sections = [...names]
    .filter((name) => byFunction.has(name))
    .map((name) => [
      html("h4", {}, name, html("span", { class: "muted" }, plural(byFunction.get(name).length, "change"))),
      level.fates[name] && fate(level, name),
      byFunction.get(name).map((step) => passStep(step)),
    ]);
  const nothing = noPasses(level, state.name || "the program");
  return pane(`Passes at ${flag(level)}`, "in the order that they ran", sections.length > 0 ? sections : nothing);
}

// No pass runs at -O0, so the other level can have all the room.
function passesView() {
  const levels = [...new Set(chosenLevels())].filter(({ steps }) => steps.length > 0);
  return levels.length === 2 ? levels.map(passesPane) : [wide(passesPane(levels[0] ?? data.levels[state.right]))];
}
