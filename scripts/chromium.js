import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

function findBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = process.env.PATH.split(delimiter).flatMap((dir) =>
    names.map((name) => join(dir, name)),
  );
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found) throw new Error("this needs Chromium: put it on PATH, or name it in CHROMIUM");
  return found;
}

/** The machine's own Chromium, headless. */
export const launchChromium = () =>
  chromium.launch({ executablePath: findBrowser(), args: ["--disable-gpu", "--disable-quic"] });
