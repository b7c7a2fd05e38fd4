// The top of the page: findings, charts and tables.

function showOverview() {
  const { file, llvm, input, problems, notes, levels } = data.summary;
  document.title = `${file} · cminus report`;
  byId("file").textContent = file;
  byId("setting").textContent = `Compiled by cminus with LLVM ${llvm} · input: ${input ?? "none"}`;
  fill(byId("findings"), {}, [
    data.verdict && html("p", { class: "verdict" }, data.verdict),
    problems.map((problem) => html("p", { class: "problem" }, problem)),
    notes.map((note) => html("p", { class: "muted" }, note)),
  ]);

  const times = data.table.find(([heading]) => heading.startsWith("run time")).slice(1);
  const timeBars = levels.map(({ run_ms: value, runs_ms: samples }, at) => ({ value, samples, text: times[at] }));
  const sizeBars = levels.map(({ code_bytes: value }) => ({ value, samples: [], text: `${value} B` }));
  fill(byId("charts"), {}, [
    chart("time", "Run time", "median; the line spans all runs", timeBars),
    chart("size", "Code size", "machine code, without the runtime", sizeBars),
  ]);

  showTable("measures", data.table.slice(1));
  showTable("sizes", data.functions.map(({ name }) => sizeRow(name)));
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
    return code[name]?.instructions ?? html("span", { class: "muted" }, word ?? "-");
  };
  return [link(name, () => chooseFunction(name)), ...data.levels.map(size)];
}

function showTable(id, rows) {
  const headings = data.table[0].map((heading) => html("th", { scope: "col" }, heading));
  const row = ([first, ...cells]) =>
    html("tr", {}, html("th", { scope: "row" }, first), cells.map((cell) => html("td", {}, cell)));
  fill(byId(id), {}, [html("thead", {}, html("tr", {}, headings)), html("tbody", {}, rows.map(row))]);
}
