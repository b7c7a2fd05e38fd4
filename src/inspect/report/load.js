// Reads the page's data, which in a large report is compressed, and starts the page.

// Without prototypes, a function called `constructor` is a name like any other.
const parse = (json) =>
  JSON.parse(json, (_, value) =>
    value && Object.getPrototypeOf(value) === Object.prototype ? Object.setPrototypeOf(value, null) : value,
  );

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).text();
}

function start(loaded) {
  data = loaded;
  findHottest();
  showOverview();
  addControls();
  followLines();
  addThemeSwitch();
  update({ right: data.featured, name: data.source.length > MAX_LINES_AT_ONCE ? data.functions[0].name : "" });
}

const stored = parse(byId("data").textContent);
if (typeof stored === "string") unpack(stored).then((json) => start(parse(json)));
else start(stored);
