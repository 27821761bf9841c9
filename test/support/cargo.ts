import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { quietly } from "./round-trips.js";

const DEBIAN_CRATES = "/usr/share/cargo/registry";
const builds = mkdtempSync(join(tmpdir(), "cargo-"));
afterAll(() => rmSync(builds, { recursive: true, force: true }));

/** Returns a function that runs cargo. It uses Debian's crates if installed, so no registry is needed. */
export function cargoIn(app, folder = ".", prefix = "") {
  if (existsSync(DEBIAN_CRATES)) {
    app.write({
      ".cargo/config.toml": `source.crates-io.replace-with = "debian"\nsource.debian.directory = "${DEBIAN_CRATES}"\n`,
    });
  }
  const env = {
    CARGO_TARGET_DIR: join(builds, prefix ? "debian" : "usual"),
    CARGO_PROFILE_DEV_DEBUG: "0",
    CARGO_INCREMENTAL: "0",
    RUSTC: `${prefix}rustc`,
  };
  return (command, more = [], input = "") =>
    quietly(
      app.run(`${prefix}cargo`, [command, "--quiet", ...more], {
        cwd: app.path(folder),
        env,
        input,
      }),
    );
}
