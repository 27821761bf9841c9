/* global SANDBOX, SCOPE, location */
import { BrowserOAuthClient } from "@atproto/oauth-client-browser";
import { noteBy } from "./note.js";

const client = await BrowserOAuthClient.load({
  clientId: `http://localhost?${new URLSearchParams({ redirect_uri: `${location.origin}/`, scope: SCOPE })}`,
  allowHttp: true,
  handleResolver: SANDBOX,
  plcDirectoryUrl: SANDBOX,
});
const { session } = (await client.init()) ?? {};
await (session
  ? session.fetchHandler(...noteBy(session.did, "official"))
  : client.signIn("alice.test"));
