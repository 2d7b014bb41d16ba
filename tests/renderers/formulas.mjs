// Typesets the formulas of some files with KaTeX and MathJax 3 and 4, and prints what they refuse.
// A Markdown file has its formulas between `$$`. KaTeX has no bussproofs, so it gets only those.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(`${process.env.NODE_PATH}/`);
const PACKAGES = ["base", "ams", "newcommand", "verb", "bussproofs"];

/** A function from a formula to SVG. It keeps the macros that a formula defines. */
function mathJax(root) {
  const part = (path) => require(`${root}/${path}.js`);
  const adaptor = part("adaptors/liteAdaptor").liteAdaptor();
  part("handlers/html").RegisterHTMLHandler(adaptor);
  ["ams/Ams", "newcommand/Newcommand", "verb/Verb", "bussproofs/Bussproofs"].forEach((it) => part(`input/tex/${it}Configuration`));
  const { mathjax } = part("mathjax");
  mathjax.asyncLoad = (name) => require(name.replace("/js/", "/cjs/"));
  mathjax.asyncIsSynchronous = true;
  const formatError = (_, error) => {
    throw new Error(error.message);
  };
  const InputJax = new (part("input/tex").TeX)({ packages: PACKAGES, formatError, maxBuffer: 1e6 });
  const page = mathjax.document("", { InputJax, OutputJax: new (part("output/svg").SVG)({ fontCache: "none" }) });
  return (formula, isPlain) => {
    const svg = adaptor.outerHTML(page.convert(formula, { display: true }));
    // MathJax 3 shows a command inside text as it is written, backslash and all.
    if (isPlain && svg.includes('data-c="5C"') && !formula.includes("\\backslash")) throw new Error("it shows a command");
  };
}

const renderers = {
  "MathJax 3": mathJax("mathjax-full/js"),
  "MathJax 4": mathJax("@mathjax/src/cjs"),
  KaTeX: (formula, isPlain) => isPlain && require("katex").renderToString(formula, { displayMode: true, strict: "ignore" }),
};

let count = 0;
for (const path of process.argv.slice(2)) {
  const isPlain = path.endsWith(".md");
  const pattern = isPlain ? /^\$\$$(.*?)^\$\$$/gms : /\\\((.*?)\\\)|^\\\[$(.*?)\\\]$|(\\begin\{align\*\}.*?\\end\{align\*\})/gms;
  for (const match of readFileSync(path, "utf8").matchAll(pattern)) {
    count += 1;
    for (const [name, render] of Object.entries(renderers)) {
      try {
        render(match.slice(1).join(""), isPlain);
      } catch (error) {
        console.log(`${name} refuses a formula of ${path}: ${error.message}`);
      }
    }
  }
}
console.log(`${count} formulas`);
