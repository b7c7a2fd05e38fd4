// The top of the page: findings, charts and tables.

function showOverview() {
  const { file, llvm, input, problems, notes, levels } = data.summary;
  document.title = `${file} · cminus report`;
  byId("file").textContent = file;
  byId("setting").textContent = `Compiled by cminus with LLVM ${llvm} · input: ${input ?? "none"}`;
  fill(byId("findings"), {}, [
    data.verdict && html("p", { class: "verdict" }, data.verdict),
    problems.map((problem) => html("p", { class: "problem" }, problem)),
    [...notes, data.caveat].filter(Boolean).map((note) => html("p", { class: "muted" }, note)),
  ]);

  const cells = (title) => data.measures.flat().find(([heading]) => heading.startsWith(title)).slice(1);
  const times = cells("run time");
  const timeBars = levels.map(({ run_ms: value, runs_ms: samples }, at) => ({ value, samples, text: times[at] }));
  const bar = (value, unit) => ({ value, samples: [], text: value === null ? "-" : `${grouped(value)}${unit}` });
  const workBars = levels.map(({ executed }) => bar(executed?.instructions ?? null, ""));
  fill(byId("charts"), {}, [
    data.caveat && chart("work", "Work", "IR instructions executed", workBars),
    !data.too_short_to_time && chart("time", "Run time", "median; the line spans all runs", timeBars),
    chart("size", "Code size", "without the runtime", levels.map(({ code_bytes }) => bar(code_bytes, " B"))),
  ]);

  showTable("measures", data.measures);
  showTable("sizes", [ownFunctions().map(({ name }) => sizeRow(name))]);
  showWhere();
  showWhichPass();
}

const HOT_FUNCTIONS = 3;
const HOT_LINES = 5;

function showWhere() {
  const cell = (count) => (count === null ? "-" : grouped(count));
  const inFunction = (name) => data.levels.map(({ function_counts: counts }) => counts && (counts[name] ?? 0));
  const functions = data.functions.filter(({ lines }) => lines).map(({ name }) => ({ name, counts: inFunction(name) }));
  functions.sort((first, second) => Math.max(...second.counts) - Math.max(...first.counts));
  const functionRow = ({ name, counts }) => [link(name, () => chooseFunction(name)), ...counts.map(cell)];
  const lineRow = ({ line, function: name, instructions }) => [link(`line ${line}`, () => goToLine(line, name)), ...instructions.map(cell)];
  byId("where").closest(".card").hidden = !data.caveat;
  showTable("where", [data.summary.hot_lines.slice(0, HOT_LINES).map(lineRow), functions.slice(0, HOT_FUNCTIONS).map(functionRow)]);
}

function showWhichPass() {
  const levels = data.levels.filter(({ gains }) => gains?.best.length > 0);
  const row = (level) => html("p", { class: "gained" }, html("b", {}, flag(level)), " ", bestPasses(level, (stretch) => openStretch(level, stretch)));
  fill(byId("bought"), { hidden: levels.length > 0 ? undefined : "" }, levels.map(row));
}

function chart(kind, title, hint, bars) {
  const most = Math.max(...bars.flatMap(({ value, samples }) => [value ?? 0, ...samples]));
  const percent = (value) => `${most > 0 ? (100 * value) / most : 0}%`;
  const row = ({ value, samples, text }, position) => {
    const [low, high] = [Math.min(...samples), Math.max(...samples)];
    const track = html(
      "div",
      { class: "track" },
      value !== null && html("div", { class: "bar", style: `width: ${percent(value)}` }),
      high > low && html("div", { class: "whisker", style: `left: ${percent(low)}; width: ${percent(high - low)}` }),
    );
    return html("div", { class: "bar-row" }, html("span", {}, flag(data.levels[position])), track, html("span", {}, text));
  };
  const heading = html("h2", {}, title, html("span", { class: "muted", style: "font-weight: 400" }, ` · ${hint}`));
  return html("div", { class: kind }, heading, bars.map(row));
}

function sizeRow(name) {
  const size = ({ code, fates }) => {
    const word = fates[name] && (fates[name].inlined_at.length + fates[name].now_in.length > 0 ? "inlined" : "removed");
    const parts = Object.keys(code).filter((part) => belongsTo(part, name));
    if (parts.length === 0) return html("span", { class: "muted" }, word ?? "-");
    return parts.reduce((sum, part) => sum + code[part].instructions, 0);
  };
  return [link(name, () => chooseFunction(name)), ...data.levels.map(size)];
}

function showTable(id, sections) {
  const headings = data.headings.map((heading) => html("th", { scope: "col" }, heading));
  const row = ([first, ...cells]) =>
    html("tr", {}, html("th", { scope: "row" }, first), cells.map((cell) => html("td", {}, cell)));
  fill(byId(id), {}, [html("thead", {}, html("tr", {}, headings)), sections.map((rows) => html("tbody", {}, rows.map(row)))]);
}
