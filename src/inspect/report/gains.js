// Which pass bought it: a chart of the instructions executed after each, in which a step opens its diff.

const BEST_PASSES = 3;
// A stretch of passes that were counted together shows the diffs of no more steps than this.
const MAX_STEPS_SHOWN = 200;

const saved = ({ before, after }) => before - after;
const share = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;
const stepsOf = (level, { steps }) => level.steps.slice(steps.start, steps.end);

function describeStretch(level, stretch) {
  const functions = [...new Set(stepsOf(level, stretch).map((step) => step.function))];
  const place = functions.length > 1 ? ` on ${functions.length} functions` : functions.map((name) => ` on ${name}`).join();
  const change = saved(stretch) === 0 ? "no change" : `${grouped(Math.abs(saved(stretch)))} ${saved(stretch) > 0 ? "fewer" : "more"}`;
  return `${stretch.pass ?? "several passes, counted together,"}${place}: ${grouped(stretch.after)} executed, ${change}`;
}

function openStretch(level, position) {
  state.stretches.set(level, position);
  update({ view: "gains", right: data.levels.indexOf(level) });
  byId("explorer").scrollIntoView();
  // In a narrow window the source comes first, and would fill it.
  byId("view").scrollIntoView({ block: "nearest" });
  byId("view").querySelector(".step[aria-pressed=true]").focus();
}

// Each as a link to the step in which it saved most.
const bestPasses = (level, choose) =>
  level.gains.best
    .slice(0, BEST_PASSES)
    .map((best) =>
      html("span", { class: "best" }, link(best.pass, () => choose(best.stretch)), ` ${share(best.saved, level.gains.start)}`),
    );

function stepBar(level, stretch, most, click) {
  const percent = (count) => `${(100 * count) / most}%`;
  const [label, isOwn] = [describeStretch(level, stretch), stepsOf(level, stretch).every((step) => step.own)];
  const lower = Math.min(stretch.before, stretch.after);
  const change = html("span", { class: saved(stretch) > 0 ? "gain" : "loss", style: `height: ${percent(Math.abs(saved(stretch)))}` });
  return html(
    "button",
    { class: `step${isOwn ? " own" : ""}${saved(stretch) === 0 ? " idle" : ""}`, type: "button", title: label, "aria-label": label, click },
    saved(stretch) !== 0 && change,
    html("span", { class: "rest", style: `height: ${percent(lower)}` }),
  );
}

function stretchDetail(level, stretch) {
  const steps = stepsOf(level, stretch);
  const shown = steps.slice(0, MAX_STEPS_SHOWN).map((step, position) => passStep(step, { isOpen: position < 3, isNamed: true }));
  return [
    html("h4", {}, describeStretch(level, stretch)),
    steps.length === 0 && notice("What our optimiser found out about the program was written into the IR."),
    shown,
    steps.length > shown.length && notice(`The other ${steps.length - shown.length} steps are under Passes.`),
  ];
}

function gainsChart(level) {
  const { start, stretches, best } = level.gains;
  const most = stretches.reduce((most, { after }) => Math.max(most, after), start);
  const detail = html("div", { id: "stretch" });
  const choose = (chosen) => {
    state.stretches.set(level, chosen);
    bars.forEach((bar, position) => fill(bar, { "aria-pressed": position === chosen, tabindex: position === chosen ? 0 : -1 }, []));
    detail.replaceChildren();
    fill(detail, {}, stretchDetail(level, stretches[chosen]));
  };
  const go = (position) => {
    if (!bars[position]) return;
    choose(position);
    bars[position].focus();
  };
  const bars = stretches.map((stretch, position) => stepBar(level, stretch, most, () => go(position)));
  const keydown = (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    go(state.stretches.get(level) + ARROWS[event.key]);
  };
  choose(state.stretches.get(level) ?? best[0]?.stretch ?? 0);
  return [
    html("p", { class: "gained" }, `From ${grouped(start)} to ${grouped(stretches.at(-1).after)}. `, best.length > 0 && "Gained most: ", bestPasses(level, go)),
    html("div", { class: "steps", role: "group", "aria-label": "Steps", keydown }, bars),
    html("p", { class: "legend" }, "A bar a step, in order. Teal: cminus's passes. Blue: LLVM's. Pale green: saved. Red: added. Choose one to read its diff."),
    detail,
  ];
}

function gainsView() {
  const level = data.levels[state.right];
  const reason = level.steps.length > 0 ? notice(`The run at ${flag(level)} could not be counted.`) : noPasses(level, "the program");
  const content = level.gains?.stretches.length > 0 ? gainsChart(level) : reason;
  return [wide(pane(`Instructions executed after each pass of ${flag(level)}`, "", content))];
}
