import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import puppeteer from "puppeteer-core";

export const semtrans = (...args) =>
  execFileSync(process.env.SEMTRANS, ["--quiet", ...args], { encoding: "utf8" });

export async function serve() {
  const stdio = ["ignore", "pipe", "inherit"];
  const child = spawn(process.env.SEMTRANS, ["serve", "--port", "0"], { stdio });
  const lines = createInterface(child.stdout);
  const [url] = await Promise.race([once(lines, "line"), once(lines, "close")]);
  if (!url) throw new Error("semtrans serve did not start");
  return { url, stop: () => child.kill() };
}

export function launch() {
  const find = "command -v chromium || command -v chromium-browser";
  return puppeteer.launch({
    executablePath: execFileSync("sh", ["-c", find], { encoding: "utf8" }).trim(),
    args: process.getuid() === 0 ? ["--no-sandbox"] : [],
    defaultViewport: { width: 1440, height: 900 },
    pipe: true,
  });
}

// A page whose `faults` are its errors, its dialogs and its requests to anywhere but `url`.
export async function open(browser, url) {
  const page = await browser.newPage();
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.message));
  page.on("dialog", (dialog) => dialog.dismiss().then(() => page.faults.push("a dialog")));
  page.on("request", (request) => {
    if (![url, "data:"].some((own) => request.url().startsWith(own))) page.faults.push(request.url());
  });
  await page.goto(url);
  return page;
}

export const texts = (page, selector) =>
  page.$$eval(selector, (elements) => elements.map((element) => element.textContent));

// Does `action`, and waits until the answer that it asks for is shown.
export async function answered(page, action) {
  await Promise.all([page.waitForResponse((r) => r.request().method() === "POST"), action()]);
  await page.waitForSelector("#result:not([aria-busy])");
}
