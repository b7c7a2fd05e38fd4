// Draws control-flow graphs, which the compiler has already laid out.

// A wide graph shrinks to fit its pane, but only this far.
const MIN_SCALE = 0.7;
const LEGEND = "Blue edge: loop. Green: vector code. Red: fault. Dashed: fallback, seldom run. Orange and thick: run often. Choose a block to read it.";

function drawEdge({ route, label, to_fault: failing, count }) {
  const style = count === null ? undefined : heatStyle(count, hottest.runs);
  const title = count !== null && svg("title", {}, `taken ${grouped(count)} times`);
  const [[startX, startY], [endX, endY]] = [route[0], route.at(-1)];
  if (route.length === 1) {
    return svg(
      "g",
      { class: `edge back${count === 0 ? " unused" : ""}`, style },
      title,
      svg("path", { d: `M${startX} ${startY + 9} c20 8 20 -26 4 -19` }),
      svg("polygon", { points: `${startX},${startY - 9} ${startX + 7},${startY - 15} ${startX + 8},${startY - 7}` }),
    );
  }
  const down = Math.sign(endY - startY);
  const points = [...route.slice(0, -1), [endX, endY - 6 * down]];
  const curves = points.slice(1).map(([x, y], position) => {
    const [fromX, fromY] = points[position];
    return `C${fromX} ${(fromY + y) / 2} ${x} ${(fromY + y) / 2} ${x} ${y}`;
  });
  const letter = { true: "T", false: "F" }[label] ?? label;
  return svg(
    "g",
    { class: `edge${down < 0 ? " back" : ""}${failing ? " failing" : ""}${count === 0 ? " unused" : ""}`, style },
    title,
    svg("path", { d: `M${startX} ${startY} ${curves.join(" ")}` }),
    svg("polygon", { points: `${endX},${endY} ${endX - 3.5},${endY - 7 * down} ${endX + 3.5},${endY - 7 * down}` }),
    letter && svg("text", { class: "branch", x: startX, y: startY + (down > 0 ? 11 : -4) }, letter),
  );
}

function drawBlock(node, code, isHost, detail) {
  const [[x, y], [width, height]] = [node.at, node.size];
  const lines = code.ir.slice(node.lines.start, node.lines.end);
  const focus = () => {
    detail.replaceChildren(html("h4", {}, node.name), listing(lines, "ir"));
    detail.hidden = false;
    paint("lit", state.line);
  };
  const origins = [...new Set(lines.flatMap((line) => line.origins))].join(" ") || undefined;
  const description = `${node.name}, ${node.caption}`;
  const isForeign = isHost && !lines.some(isOfChosenFunction);
  const runs = lines.find(({ count }) => count !== undefined)?.count ?? 0;
  const classes = ["block", node.kind, node.is_fallback && "fallback", isForeign && "foreign"].filter(Boolean).join(" ");
  return svg(
    "g",
    { class: classes, style: heatStyle(runs, hottest.runs), tabindex: -1, role: "button", "aria-label": description, "data-lines": origins, focus },
    svg("rect", { x: x - width / 2, y, width, height, rx: 5 }),
    svg("text", { x, y: y + 15 }, node.title),
    svg("text", { class: "caption", x, y: y + 28 }, node.caption),
  );
}

function drawGraph(code, name, isHost, detail) {
  if (!code.graph) return notice("This graph is too large to draw here; --emit cfg writes it for Graphviz.");
  const { size: [width, height], nodes, edges } = code.graph;
  const blocks = nodes.map((node) => drawBlock(node, code, isHost, detail));
  // The graph is one stop for Tab; the arrow keys move within it.
  blocks[0].setAttribute("tabindex", 0);
  const keydown = (event) => {
    const step = ARROWS[event.key];
    if (!step) return;
    event.preventDefault();
    blocks[blocks.indexOf(event.target) + step]?.focus();
  };
  const style = `width: clamp(${width * MIN_SCALE}px, 100%, ${width}px)`;
  return svg(
    "svg",
    { class: "graph", viewBox: `0 0 ${width} ${height}`, style, role: "group", "aria-label": `Blocks of ${name}`, keydown },
    edges.map(drawEdge),
    blocks,
  );
}

function graphView() {
  return chosenLevels().map((level) => {
    const detail = html("div", { class: "scroll code detail", tabindex: 0, hidden: "" });
    const graphs = eachFunction(level, (name, isHost) => drawGraph(level.code[name], name, isHost, detail));
    return fill(pane(`Control flow at ${flag(level)}`, "", graphs), {}, [detail, html("p", { class: "legend" }, LEGEND)]);
  });
}
