// The report of a large program whose functions are all alike.

expect(one("#data").textContent.startsWith('"'), "compressed data");
await drawn();
const visible = () => all(".remark").filter((remark) => remark.offsetHeight > 0).length;
const few = visible();
expect(few > 0 && 2 * few < all(".remark").length, "repeated remarks to be folded");
const more = one(".remark button");
more.click();
expect(visible() === few + parseInt(more.textContent.match(/\d+/)[0], 10), "a button that unfolds its repeats");
more.click();
const folded = one(".remark.folded");
folded.parentElement.querySelector(".line").click();
expect(folded.offsetHeight > 0, "a chosen line to show all its remarks");
click("[role=tab]", "Gains");
expect(all(".step").length > 3, "a chart of the passes");
