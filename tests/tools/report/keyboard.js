// The report of SQUARES in main.rs, without a mouse.

one("#source").focus();
press("Home");
for (let line = 1; line < 6; line++) press("ArrowDown");
expect(one("#source").getAttribute("aria-activedescendant") === "line-6", "the arrow keys to reach line 6");
expectText("#view .lit", "read_int");
press("Escape");
expect(!one(".lit"), "Escape to clear the selection");

one("[role=tab][tabindex='0']").focus();
press("ArrowRight");
press("ArrowRight");
expect(document.activeElement.textContent === "Control flow", "the arrow keys to move between tabs");

choose("main");
one(".block[tabindex='0']").focus();
press("ArrowDown");
expect(document.activeElement === all(".block")[1], "the arrow keys to move between blocks");
expectText(".detail h4", "while.cond");

for (const control of all("button:not([role=tab]), select, input, .pane > .scroll")) {
  expect(control.tabIndex === 0, `Tab to reach ${control.outerHTML.slice(0, 60)}`);
}

const brightness = (colour) => colour.match(/\d+/g).slice(0, 3).reduce((sum, part) => sum + Number(part), 0) / 765;
const contrast = () => {
  const { backgroundColor, color } = getComputedStyle(document.body);
  return brightness(backgroundColor) - brightness(color);
};
const before = contrast();
one("#theme").click();
expect(before * contrast() < -0.4, "the switch to swap light and dark");
