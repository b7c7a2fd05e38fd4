// `name` and `source` are those of a file that is full of markup.

expect(one("h1").textContent === name && document.title.startsWith(name), "the file's name as it is");
expect(texts("#source .line > :last-child").join("\n") === source.trimEnd(), "the source as it is");
expect(texts("#function option").join() === "all functions,constructor,__proto__,main,cminus.start", "every function");
choose("constructor");
expectText('[aria-label="Assembly at -O0"] .line', "constructor:");
await visitEveryView(() => expect(!one("img") && !window.hacked, "no markup from the user"));
