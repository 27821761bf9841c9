/* global SANDBOX, SCOPE, location */
import {
  LocalActorResolver,
  PlcDidDocumentResolver,
  XrpcHandleResolver,
} from "@atcute/identity-resolver";
import {
  configureOAuth,
  createAuthorizationUrl,
  finalizeAuthorization,
  OAuthUserAgent,
} from "@atcute/oauth-browser-client";
import { noteBy } from "./note.js";

const redirect = { redirect_uri: `${location.origin}/` };
configureOAuth({
  metadata: {
    ...redirect,
    client_id: `http://localhost?${new URLSearchParams({ ...redirect, scope: SCOPE })}`,
  },
  identityResolver: new LocalActorResolver({
    handleResolver: new XrpcHandleResolver({ serviceUrl: SANDBOX }),
    didDocumentResolver: new PlcDidDocumentResolver({ apiUrl: SANDBOX }),
  }),
});
if (location.hash) {
  const agent = new OAuthUserAgent(
    (await finalizeAuthorization(new URLSearchParams(location.hash.slice(1)))).session,
  );
  await agent.handle(...noteBy(agent.sub, "atcute"));
} else {
  location.assign(
    await createAuthorizationUrl({
      target: { type: "account", identifier: "alice.test" },
      scope: SCOPE,
    }),
  );
}
