// The report of SQUARES in main.rs, at all five levels.

const pane = (title) => `[aria-label="${title}"]`;

expectText(".verdict", "Every level gave the same output");
expect(all(".work .bar").length === 5 && all(".size .bar").length === 5, "two bars a level");
expect(all(".size .bar").every((bar) => bar.offsetWidth > 10), "bars that can be seen");
expectText("#measures", "checks left");
expectText("#line-7 .remark", "vectorised this loop");
expectText("#line-8 .remark", "square");

one("#line-12 .line").click();
for (const title of ["LLVM IR at -O0", "LLVM IR at -O3", "Assembly at -O0", "Assembly at -O3"]) {
  expectText(`${pane(title)} .lit`, "cminus.write_int");
  expect(!texts(`${pane(title)} .lit`).join().includes("read_int"), `only line 12 lit in ${title}`);
}
all(`${pane("Assembly at -O0")} .line`).find((line) => line.textContent.includes("read_int")).click();
expect(one("#source .lit") === one("#line-6 .line"), "an instruction to light its source line");

choose("square");
expectText(`${pane("LLVM IR at -O3")} .notice`, "Inlined into main at line 8");
expectText(`${pane("LLVM IR at -O3")} .line`, " mul ");
expect(!one(pane("LLVM IR at -O3")).textContent.includes("write_int"), "only the inlined part of main");
choose("unused");
expectText(`${pane("LLVM IR at -O3")} .notice`, "Removed at -O3");

choose("main");
click("[role=tab]", "Diff");
expectText(".removed", "alloca");
expectText(".added", "phi");
click("#left label", "-O3");
expect(all(".added, .removed").length === 0, "no difference between a level and itself");
click("#right label", "-O0");
expectText(".added", "alloca");

click("[role=tab]", "Control flow");
expectText(`${pane("Control flow at -O0")} .block`, "while.cond");
expect(all(`${pane("Control flow at -O0")} .edge.back`).length === 2, "an edge back for each loop");
expect(all(`${pane("Control flow at -O0")} .block.fault`).length === 2, "a fault block for each subscript");
expect(one(`${pane("Control flow at -O3")} .block.vector`), "a vector block");

click("[role=tab]", "Passes");
const step = all("details").find((details) => details.querySelector("b").textContent === "loop-vectorize");
await new Promise((resolve) => {
  step.addEventListener("toggle", resolve);
  step.open = true;
});
expectText("details[open] summary", "several elements at once");
expectText("details[open] .added", " x i32>");

await visitEveryView(() => {
  expect(!/!dbg|#dbg_|DILocation|\.loc\b|\.cfi_/.test(one("#view").textContent), "no debug information");
  expect(document.documentElement.scrollWidth <= innerWidth, "a page no wider than its window");
});
