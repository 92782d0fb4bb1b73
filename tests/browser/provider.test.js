// Signing in at a real OpenID Connect provider, whose answers are then spoiled one way at a time.

import assert from "node:assert/strict";
import { createHmac, generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";

import Provider from "oidc-provider";

import { content, follow, launch, newPage, startArchive, texts, visit } from "./support.js";
import { fill } from "./town.js";

const SECRET = "a secret: with % odd & letters";
const newKey = () => generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
const key = newKey();
const groups = { porter: ["staff", "harbour"], outsider: ["staff"] };
const server = createServer();
let archive, browser, spoil;

const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

function resign(token, { claims = {}, header = {}, signer = (data) => sign("sha256", data, key) }) {
  const [head, body] = token.split(".", 2).map((part) => JSON.parse(Buffer.from(part, "base64url")));
  const data = `${encode({ ...head, ...header })}.${encode({ ...body, ...claims })}`;
  return `${data}.${signer(Buffer.from(data)).toString("base64url")}`;
}

/** The provider's own sample pages load a font from the network, so this is its sign-in page. */
async function interact(provider, request, response) {
  if (request.method === "GET") {
    return response.setHeader("Content-Type", "text/html").end('<form method="post"><input name="account"><button>Enter</button></form>');
  }
  const accountId = new URLSearchParams(await text(request)).get("account");
  const grant = new provider.Grant({ accountId, clientId: "chartrier" });
  grant.addOIDCScope("openid profile email");
  await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
}

before(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const config = `[access.provider]
    name = "Town login"
    issuer = "${issuer}"
    client_id = "chartrier"
    groups = [{ group = "archives", role = "archivist" }, { group = "harbour", role = "reader", agencies = ["HARBOUR"] }]`;
  [archive, browser] = await Promise.all([startArchive({ config, variables: { CHARTRIER_PROVIDER_SECRET: SECRET } }), launch()]);
  await fill(archive);
  const provider = new Provider(issuer, {
    clients: [{ client_id: "chartrier", client_secret: SECRET, redirect_uris: [`${archive.url}/sign-in/return`] }],
    jwks: { keys: [key.export({ format: "jwk" })] },
    cookies: { keys: ["a key for the tests"] },
    pkce: { required: () => true },
    claims: { openid: ["sub"], profile: ["name", "groups"], email: ["email"] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, name: `The ${sub}`, groups: groups[sub] }) }),
  });
  provider.use(async (context, next) => {
    await next();
    if (spoil?.state && context.response.get("Location")?.includes("/sign-in/return")) {
      context.redirect(context.response.get("Location").replace(/state=[^&]*/, `state=${spoil.state}`));
    }
    if (spoil && context.body?.id_token) context.body.id_token = resign(context.body.id_token, spoil);
  });
  const answer = provider.callback();
  server.on("request", (request, response) => (request.url.startsWith("/interaction") ? interact(provider, request, response) : answer(request, response)));
});
after(() => (server.closeAllConnections(), server.close(), Promise.all([browser?.close(), archive?.stop()])));

async function signInAt(account, spoiling) {
  spoil = spoiling;
  const page = await newPage(browser);
  await page.goto(`${archive.url}/tree`);
  await visit(page, "Sign in with Town login");
  await page.locator("[name=account]").fill(account);
  await follow(page, page.getByRole("button"));
  return page;
}

test("groups give the rights, again at each sign-in, and an administrator can still disable", async () => {
  const page = await signInAt("porter");
  assert.deepEqual([page.url(), await texts(page.locator(".tree a"))], [`${archive.url}/tree`, ["Harbour office"]]);
  assert.match(await page.locator(".account").innerText(), /The porter\s+Reader/);
  assert.match(await content(await signInAt("outsider")), /gives no access/);

  groups.porter = ["archives"];
  assert.equal(await (await signInAt("porter")).locator(".tree a").count(), 3);
  const [{ login, name, role }, ...others] = await archive.call("GET", "/chartrier/v1/people");
  assert.deepEqual([role, others], ["archivist", []]);
  await archive.call("PUT", `/chartrier/v1/people/${login}`, { name, role, disabled: true });
  assert.match(await content(await signInAt("porter")), /gives no access/);
});

test("a wrong state, nonce, audience, issuer or signature is refused, and so is an expired token", async () => {
  groups.keeper = ["archives"];
  assert.equal(await (await signInAt("keeper", {})).locator("h1").innerText(), "Holdings", "signing again alone must spoil nothing");
  const other = newKey();
  for (const [part, spoiling] of [
    ["state", { state: "forged" }],
    ["nonce", { claims: { nonce: "another" } }],
    ["nonce", { claims: { nonce: undefined } }],
    ["aud", { claims: { aud: "another-client" } }],
    ["aud", { claims: { aud: ["chartrier", "another-client"], azp: "another-client" } }],
    ["iss", { claims: { iss: "https://elsewhere.invalid" } }],
    ["exp", { claims: { exp: Math.floor(Date.now() / 1000) - 300 } }],
    ["exp", { claims: { exp: "never" } }],
    ["sub", { claims: { sub: "porter" } }],
    ["signature", { signer: (data) => sign("sha256", data, other) }],
    ["signature", { header: { alg: "none" }, signer: () => Buffer.alloc(0) }],
    ["signature", { header: { alg: "HS256" }, signer: (data) => createHmac("sha256", SECRET).update(data).digest() }],
  ]) {
    const page = await signInAt("keeper", spoiling);
    assert.match(await content(page), new RegExp(`its ${part} is wrong`));
    assert.deepEqual((await page.context().cookies()).filter(({ name }) => name.startsWith("chartrier")), []);
    await page.context().close();
  }
});
