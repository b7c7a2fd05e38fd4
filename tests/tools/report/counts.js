// The counts in the report of SQUARES in main.rs, at -O0 and -O2, with a C compiler beside them.

const pane = (title) => `[aria-label="${title}"]`;
const heatOf = (element) => Number(element.style.getPropertyValue("--heat"));
const chosenStep = () => all(".step").findIndex((step) => step.getAttribute("aria-pressed") === "true");

expect(all(".work .bar").length === 2 && all(".size .bar").length === 3, "no count for the C compiler");
expect(texts("#right label").join() === "-O0,-O2", "only our own builds to choose from");
expectText("#findings", "not a time");

click("#where button", "line 8");
expect(one("#source .lit") === one("#line-8 .line"), "a hot line to lead to the source");
expectText(`${pane("LLVM IR at -O2")} .lit`, " mul ");
click("#right label", "-O0");
expect(heatOf(one("#line-8 .heat")) === 1 && heatOf(one("#line-12 .heat")) < 0.1, "lines shaded by their counts");
expect(all(`${pane("LLVM IR at -O0")} .heat`).some(({ title }) => title === "ran 1,001 times"), "counts in the IR");
one("#show-counts").click();
expect(all(".heat").every((badge) => badge.offsetWidth === 0), "counts that can be hidden");
one("#show-counts").click();

click("[role=tab]", "Control flow");
expectText(".block", "× 1001");
expect(texts(".edge.back title").slice(0, 2).join() === "taken 1,000 times,taken 2 times", "counts on the loops' edges");
const [busy, quiet] = all(".edge.back path").map((path) => parseFloat(getComputedStyle(path).strokeWidth));
expect(busy > 2 * quiet, "a busy edge to be thicker");
expect(all(".edge.failing").every((edge) => edge.classList.contains("unused")), "no fault to be reached");

const best = one("#bought button");
best.click();
expectText("[role=tab][aria-selected=true]", "Gains");
expectText("#stretch h4", `${best.textContent} on `);
expectText("#stretch h4", " fewer");
expect(one("#stretch details[open] .removed"), "the best step's diff");
expect(one("#stretch h4").getBoundingClientRect().bottom < innerHeight, "that step to be in sight");
expect(document.activeElement.matches(".step[tabindex='0']"), "the focus on that step");
const before = chosenStep();
press("ArrowRight");
expect(chosenStep() === before + 1, "the arrow keys to move along the chart");
all(".step").find(({ title }) => title.startsWith("sroa")).click();
expectText("#stretch .removed", "alloca");
expect(one(".step.own") && one(".step:not(.own)"), "our passes and LLVM's");

await visitEveryView(() => expect(document.documentElement.scrollWidth <= innerWidth, "a page no wider than its window"));
