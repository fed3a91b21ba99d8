import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { test } from "node:test";
import Provider from "oidc-provider";
import { DEPLOYMENTS, listen, newServedSite } from "../support/server.ts";
import { newVisitor } from "../support/visitor.ts";

const CLIENT = { client_id: "notes", client_secret: "secret" };
const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });

/** A real OpenID provider. Everyone there claims ada@example.org, and only `verified` has proved it. */
async function siteWithOidc(t, deployment) {
  const site = await newServedSite(t, {}, deployment);
  await site.account("ada", "member", "ada@example.org");
  let answer = null;
  const issuer = await listen(t, (request, response) => answer(request, response));
  answer = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [`${site.url}/sign-in/work/callback`] }],
    jwks: { keys: [privateKey.export({ format: "jwk" })] },
    claims: { email: ["email", "email_verified"], profile: ["preferred_username"] },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({
        sub,
        email: "ada@example.org",
        email_verified: sub === "verified",
        preferred_username: sub,
      }),
    }),
  }).callback();
  site.configure({ providers: [{ id: "work", name: "Work", issuer, ...CLIENT }] });
  async function signIn(login, options) {
    const visitor = await newVisitor(options).open(`${site.url}/account`);
    await visitor.press("Sign in with Work");
    await visitor.press("Sign-in", { login, password: "any" });
    return visitor.press("Continue");
  }
  return { ...site, signIn };
}

for (const [how, deployment] of DEPLOYMENTS) {
  test(`only a verified email address from OpenID Connect joins an account, ${how}`, async (t) => {
    const site = await siteWithOidc(t, deployment);
    const ada = await site.signIn("verified");
    assert.equal(ada.handle, "ada");
    assert.equal(ada.url, `${site.url}/account`);

    const other = await site.signIn("unverified");
    assert.match(other.html, /name="handle" value="unverified"/);
    assert.equal((await other.press("Make an account", { handle: "other" })).handle, "other");
    assert.equal((await site.signIn("unverified")).handle, "other");
    assert.equal(site.db.value("SELECT count(*) FROM contents WHERE field = 'email'"), 1);
  });
}

test("a provider's answer works only in the browser that asked, with its own state", async (t) => {
  const site = await siteWithOidc(t);
  let stops = true;
  const asker = await site.signIn("verified", {
    stopAt: ({ pathname }) => stops && pathname.endsWith("/callback"),
  });
  const answer = asker.url;
  stops = false;
  const stranger = await newVisitor().open(answer);
  assert.equal(stranger.status, 403);
  assert.equal(stranger.handle, undefined);
  await asker.open(answer.replace("state=", "state=x"));
  assert.equal(asker.status, 400);
  assert.equal(asker.handle, undefined);
});

test("plain OAuth 2.0 in GitHub's shape signs in by the verified primary email address", async (t) => {
  const site = await newServedSite(t);
  await site.account("ada", "member", "ada@example.org");
  const emails = [{ email: "ada@example.org", primary: true, verified: false }];
  const origin = await listen(t, (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, origin);
    const back = new URLSearchParams({
      code: "c",
      state: query.get("state"),
      iss: `${origin}/login/oauth`,
    });
    if (pathname === "/authorize")
      return response.writeHead(302, { location: `${query.get("redirect_uri")}?${back}` }).end();
    const answers = {
      "/token": { access_token: "t", token_type: "bearer", scope: "user:email" },
      "/user": { id: 7, login: "octo", email: "ada@example.org" },
      "/emails": emails,
    };
    response
      .writeHead(200, { "content-type": "application/json" })
      .end(JSON.stringify(answers[pathname]));
  });
  const provider = {
    ...CLIENT,
    id: "github",
    name: "GitHub",
    issuer: `${origin}/login/oauth`,
    authorization_endpoint: `${origin}/authorize`,
    token_endpoint: `${origin}/token`,
    userinfo_endpoint: `${origin}/user`,
    emails_endpoint: `${origin}/emails`,
  };
  site.configure({ providers: [provider] });
  const signIn = async () =>
    (await newVisitor().open(`${site.url}/sign-in`)).press("Sign in with GitHub");
  assert.match((await signIn()).html, /name="handle" value="octo"/);
  emails[0].verified = true;
  assert.equal((await signIn()).handle, "ada");
});

test("a provider that is down gives a sentence, and its cause goes to the log", async (t) => {
  const site = await newServedSite(t);
  const issuer = await listen(t, (_request, response) => response.writeHead(503).end());
  site.configure({ providers: [{ id: "work", name: "Work", issuer, ...CLIENT }] });
  const visitor = await (await newVisitor().open(`${site.url}/sign-in`)).press("Sign in with Work");
  assert.match(visitor.html, /Signing in with Work did not work/);
  assert.match(site.warnings.join(), /Signing in with Work failed/);
});
