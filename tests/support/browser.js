// Chromium, and pages that note whatever goes wrong in them.
import { chromium } from "playwright-core";

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });
}

// Chromium logs every refused request, and its software GPU comments on screenshots.
const EXPECTED = /^Failed to load resource: the server responded with a status of (400|401|422)|GL Driver Message/;

/** `faults` collects errors, warnings, and requests to any other origin, which are stopped. */
export async function watchedPage(browser, origins, options = {}) {
  const page = await browser.newPage(options);
  const faults = [];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => {
    if (["error", "warning"].includes(message.type()) && !EXPECTED.test(message.text())) faults.push(message.text());
  });
  await page.route(
    (url) => !origins.includes(url.origin),
    (route) => {
      faults.push(`a request to ${route.request().url()}`);
      return route.abort();
    },
  );
  return { page, faults };
}
