import { readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { writeWhole } from "../../src/io/atomic.js";
import { scratchFolder } from "./scratch.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});

function failOnce(code) {
  renameSync.mockImplementationOnce(() => {
    throw Object.assign(new Error(code), { code, syscall: "rename" });
  });
}

test("on Windows a rename is tried again while the file is busy, but not for a full disk", () => {
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => platform.mockRestore());
  const dir = scratchFolder();
  ["EPERM", "EBUSY"].forEach(failOnce);
  writeWhole(join(dir, "a"), "whole");
  failOnce("ENOSPC");
  expect(() => writeWhole(join(dir, "a"), "later")).toThrow("ENOSPC");
  expect([readdirSync(dir), readFileSync(join(dir, "a"), "utf8")]).toEqual([["a"], "whole"]);
});
