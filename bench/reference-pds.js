// The reference PDS and its PLC directory, on loopback, with one account. It prints its address as `dev` does.
import { createRequire } from "node:module";
import "../test/support/loopback.js";

const { TestNetworkNoAppView } = createRequire(new URL("../test/network/", import.meta.url))(
  "@atproto/dev-env/dist/network-no-appview.js",
);
const network = await TestNetworkNoAppView.create({});
await network.pds
  .getClient()
  .createAccount({ handle: "alice.test", email: "alice@example.com", password: "password" });
console.log(`Ready at ${network.pds.url}`);
process.on("SIGTERM", () => network.close().finally(() => process.exit()));
