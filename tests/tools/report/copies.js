// The report of a program whose `sum` is copied for each of two arrays.

expect(texts("#function option").join() === "all functions,sum,main,cminus.start", "no copy among the functions");
expect(Number(all("#sizes tbody tr")[0].lastChild.textContent) > 20, "the copies' size under the function's name");
choose("sum");
expectText('[aria-label="LLVM IR at -O2"] h4', "sum.");
expect(!one("#view").textContent.includes("no such function"), "no word of copies at a level that has none");
await visitEveryView();
