// The workbench in Chromium, from `derivant serve` or from a folder of static files.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { delimiter, extname, join } from "node:path";

// An import would not look in NODE_PATH.
const { chromium } = createRequire(import.meta.url)("playwright-core");

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const SUBFOLDER = "/course/workbench/";

/** Like a plain web host, it has the files in a subfolder and does not know WebAssembly's media type. */
async function host(folder) {
  const server = createServer(async (request, response) => {
    const path = request.url.slice(SUBFOLDER.length) || "index.html";
    const bytes = request.method === "GET" && (await readFile(join(folder, path)).catch(() => null));
    response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(bytes || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  server.unref();
  return `http://127.0.0.1:${server.address().port}${SUBFOLDER}`;
}

/** `target` is an address or a folder. */
export async function launch(target) {
  const address = target.startsWith("http") ? target : await host(target);
  const executablePath = process.env.PATH.split(delimiter).map((it) => join(it, "chromium")).find(existsSync);
  const browser = await chromium.launch({ executablePath });

  /** A browser that has never been there. `troubles` lists its errors, and what it asked for elsewhere. */
  async function visit(options = {}, link = address) {
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
    const page = await context.newPage();
    const troubles = [];
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => troubles.push(error.stack));
    page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
    page.on("request", (request) => [address, "data:", "blob:"].some((it) => request.url().startsWith(it)) || troubles.push(request.url()));
    await page.goto(link);
    return {
      page,
      troubles,
      box: (name) => page.getByRole("textbox", { name }),
      press: (name) => page.getByRole("button", { name, exact: true }).click(),
      tab: (name) => page.getByRole("tab", { name }).click(),
      choose: (label, value) => page.getByLabel(label, { exact: true }).selectOption(value),
      says: (words) =>
        page.getByRole("status").filter({ hasText: words }).waitFor().catch(async () => {
          throw new Error(`the status never matched ${words}: ${await page.getByRole("status").allTextContents()}`);
        }),
    };
  }
  return { visit, close: () => browser.close() };
}
