// Runs before the page's own scripts. The tests use the page as a reader does: through its elements.

const failures = [];
addEventListener("error", ({ message }) => failures.push(message));
addEventListener("securitypolicyviolation", ({ blockedURI }) => failures.push(`tried to load ${blockedURI}`));

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((element) => element.textContent);
const settle = () => new Promise((resolve) => setTimeout(resolve));

// A compressed page is drawn some time after it has loaded.
const drawn = () =>
  new Promise((resolve) => (one("#view .pane") ? resolve() : new MutationObserver(resolve).observe(one("#view"), { childList: true })));

function expect(condition, what) {
  if (!condition) failures.push(`expected ${what}`);
}

const expectText = (selector, text) =>
  expect(texts(selector).some((found) => found.includes(text)), `"${text}" in ${selector}`);

const click = (selector, text) => all(selector).find((element) => element.textContent === text).click();
const press = (key) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

function choose(name) {
  one("#function").value = name;
  one("#function").dispatchEvent(new Event("change"));
}

// Shows each function in each view, with each level on the right.
async function visitEveryView(inspect = () => {}) {
  for (const { value } of all("#function option")) {
    choose(value);
    for (const level of all("#right input")) {
      level.click();
      for (const tab of all("[role=tab]")) {
        tab.click();
        await settle();
        expect(one("#view .pane .scroll").textContent !== "", `something under ${tab.textContent} for ${value}`);
        inspect();
      }
    }
  }
}

async function test(body) {
  await body().catch((error) => failures.push(error.stack));
  await settle();
  document.body.appendChild(document.createElement("output")).append([...new Set(failures)].join("\n") || "passed");
}
