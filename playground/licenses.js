// Checks the licences of the packages in the playground, and puts their notices beside the built page.
import { isAbsolute } from "node:path";
import { packagesOfFiles } from "../scripts/licenses/installed.js";
import { licenseNotices } from "../scripts/licenses/notices.js";

const bundledFiles = new Set();

function collect(bundle) {
  const ids = Object.values(bundle).flatMap((output) => output.moduleIds ?? []);
  // Other ids are the bundler's virtual modules.
  for (const id of ids.filter((each) => isAbsolute(each))) bundledFiles.add(id.split("?")[0]);
}

/** Vite bundles each worker separately, before it finishes the page. */
export const workerLicenses = {
  name: "worker-licenses",
  generateBundle: (_, bundle) => collect(bundle),
};

export const licenses = {
  name: "licenses",
  generateBundle(_, bundle) {
    collect(bundle);
    const source = licenseNotices(packagesOfFiles(bundledFiles));
    this.emitFile({ type: "asset", fileName: "BUNDLED-LICENSES.txt", source });
  },
};
