// Starts the workbench.
import { select } from "../page/elements.js";
import { switchTheme } from "../page/theme.js";
import { checkTab } from "./check.js";
import { deriveTab } from "./derive.js";
import { startExports } from "./exports.js";
import { startFiles } from "./files.js";
import { startLanguages } from "./languages.js";
import { startLinks } from "./link.js";
import { rulesTab } from "./rules.js";
import { keep, recall } from "./state.js";
import { startTabs } from "./tabs.js";

const { style, dataset } = document.documentElement;
style.colorScheme = dataset.theme = recall("localStorage", "theme") ?? "";
select("#theme").onclick = () => keep("localStorage", "theme", (dataset.theme = switchTheme()));

const shownTab = startTabs({ derive: deriveTab, check: checkTab, rules: rulesTab });
startLanguages();
startExports(shownTab);
startFiles();
startLinks();

// A tree is measured as it is drawn. A phone's keyboard changes only the height, which does not count.
let width = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== width) shownTab().refit();
  width = innerWidth;
});
document.fonts.addEventListener("loadingdone", () => shownTab().refit());
