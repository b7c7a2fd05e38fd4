// The source, with each line's count and the optimiser's remarks.

// A remark that is made this often is shown once, until it is asked for.
const REPEATS_TO_FOLD = 3;

function remarkElement({ pass, done, message }) {
  const words = message.split("`").map((part, position) => (position % 2 ? html("code", {}, part) : part));
  return html("div", { class: done ? "remark" : "remark missed" }, html("b", {}, pass), words);
}

function foldRepeats(first, repeats) {
  const show = (isOpen) => {
    for (const repeat of repeats) repeat.classList.toggle("folded", !isOpen);
    button.setAttribute("aria-expanded", isOpen);
    button.textContent = `${isOpen ? "hide" : "and"} ${repeats.length} more like it`;
  };
  const button = link("", () => show(button.getAttribute("aria-expanded") !== "true"));
  first.append(" ", button);
  show(false);
}

// The remarks' elements, by line. Those that differ only in names and numbers are repeats.
function foldedRemarks(remarks) {
  const elements = new Map(remarks.map((remark) => [remark, remarkElement(remark)]));
  const gist = ({ pass, message }) => `${pass} ${message.replace(/`[^`]*`|\d+/g, "")}`;
  for (const alike of Map.groupBy(remarks, gist).values()) {
    const [first, ...repeats] = alike.map((remark) => elements.get(remark));
    if (alike.length >= REPEATS_TO_FOLD) foldRepeats(first, repeats);
  }
  const byLine = [...Map.groupBy(remarks, ({ line }) => line)];
  return new Map(byLine.map(([line, here]) => [line, here.map((remark) => elements.get(remark))]));
}

function showSource() {
  const level = data.levels[state.right];
  const remarks = foldedRemarks(level.remarks);
  let inComment = false;
  const rows = data.source.map((raw, position) => {
    const [number, text] = [position + 1, raw.replace(/^\t+/, (tabs) => "    ".repeat(tabs.length))];
    const commentEnd = !inComment ? 0 : text.includes("*/") ? text.indexOf("*/") + 2 : text.length;
    const [comment, code] = [text.slice(0, commentEnd), text.slice(commentEnd)];
    const lastComment = [...code.matchAll(TOKENS.source)].at(-1)?.groups.comment ?? "";
    inComment = (inComment && !comment.endsWith("*/")) || (lastComment.startsWith("/*") && !lastComment.endsWith("*/"));
    const line = html(
      "div",
      { class: "line", "data-lines": number, style: `--hang: ${Math.min(text.search(/\S|$/), 20) + 4}ch` },
      html("span", { class: "gutter" }, number),
      level.line_counts && lineBadge(level.line_counts[number]),
      html("span", {}, comment && html("span", { class: "comment" }, comment), coloured(code, "source")),
    );
    return html("div", { id: `line-${number}`, role: "option" }, line, remarks.get(number));
  });
  byId("source").replaceChildren();
  fill(byId("source"), {}, rows);
  byId("source-title").querySelector("span").textContent = `remarks for ${flag(level)}`;
}
