// Shading by counts. All levels share one scale, so that less work looks cooler.

const hottest = { line: 1, runs: 1 };

function findHottest() {
  for (const level of data.levels) {
    for (const count of Object.values(level.line_counts ?? {})) hottest.line = Math.max(hottest.line, count);
    for (const { ir } of Object.values(level.code)) {
      for (const { count = 0 } of ir) hottest.runs = Math.max(hottest.runs, count);
    }
  }
}

// From 0 to 1. The root keeps a hundredth of the most visible.
const heat = (count, most) => Math.sqrt(count / most).toFixed(2);
const heatStyle = (count, most) => `--heat: ${heat(count, most)}`;

const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

// The number is drawn from an attribute, so that it is no part of code that is copied.
const badge = (count, most, title) =>
  html("span", { class: "heat", "data-count": COMPACT.format(count), style: heatStyle(count, most), title });

const runsBadge = (count) => badge(count, hottest.runs, `ran ${grouped(count)} times`);

const lineBadge = (count) =>
  count ? badge(count, hottest.line, `${grouped(count)} instructions executed`) : html("span", { class: "heat" });
