import assert from "node:assert/strict";
import { test } from "node:test";
import * as client from "openid-client";
import { MINUTE } from "../../src/system/time.ts";
import { eventually } from "../support/master.ts";
import { DEPLOYMENTS, newServedSite } from "../support/server.ts";
import { signedIn } from "../support/visitor.ts";

const [MIRROR, OTHER] = ["https://mirror.example", "https://other.example"];

async function authorizingSite(t, deployment) {
  const site = await newServedSite(t, { origins: [MIRROR, OTHER] }, deployment);
  const visitor = await signedIn(site, "admin", {
    stopAt: ({ hostname }) => hostname !== "127.0.0.1",
  });
  const options = { algorithm: "oauth2", execute: [client.allowInsecureRequests] };
  const clientOf = (id) => client.discovery(new URL(site.url), id, {}, client.None(), options);
  const mirror = await clientOf(MIRROR);
  const pkceCodeVerifier = client.randomPKCECodeVerifier();
  const wish = {
    redirect_uri: `${MIRROR}/notes/sign-in.html`,
    code_challenge: await client.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: "S256",
    state: "s",
  };
  const ask = (changes) =>
    visitor.open(client.buildAuthorizationUrl(mirror, { ...wish, ...changes }));
  const newCode = async () => new URL((await (await ask()).press("Allow")).url);
  const exchange = (answer, checks = {}, by = mirror) =>
    client.authorizationCodeGrant(by, answer, { pkceCodeVerifier, expectedState: "s", ...checks });
  const me = async ({ access_token }, origin = MIRROR) =>
    (
      await site.api("GET", "/api/v1/me", undefined, {
        authorization: `Bearer ${access_token}`,
        origin,
      })
    ).body.handle;
  return { ...site, mirror, clientOf, ask, newCode, exchange, me };
}

for (const [how, deployment] of DEPLOYMENTS) {
  test(`an independent client gets a token, ${how}`, async (t) => {
    const site = await authorizingSite(t, deployment);

    await t.test("the reader is asked about the mirror by name", async () => {
      assert.match((await site.ask()).html, /Sign in on https:\/\/mirror\.example\?/);
    });

    const answer = await site.newCode();
    const tokens = await site.exchange(answer);

    await t.test("the token is for contributing, and cannot be refreshed", () => {
      assert.equal(tokens.scope, "contribute");
      assert.equal(tokens.refresh_token, undefined);
    });

    await t.test("it works from its own origin only", async () => {
      assert.equal(await site.me(tokens), "admin");
      assert.equal(await site.me(tokens, OTHER), undefined);
    });

    await t.test("its code works once", async () => {
      await assert.rejects(site.exchange(answer), { error: "invalid_grant" });
    });

    await t.test("it ends after an hour", async () => {
      site.clock.now += 61 * MINUTE;
      assert.equal(await site.me(tokens), undefined);
    });
  });
}

test("a code is refused", async (t) => {
  const site = await authorizingSite(t);
  const refused = { error: "invalid_grant" };

  await t.test("from another mirror", async () => {
    await assert.rejects(
      site.exchange(await site.newCode(), {}, await site.clientOf(OTHER)),
      refused,
    );
  });

  await t.test("without its verifier", async () => {
    await assert.rejects(
      site.exchange(await site.newCode(), { pkceCodeVerifier: "x".repeat(43) }),
      refused,
    );
  });

  await t.test("after two minutes", async () => {
    const late = await site.newCode();
    site.clock.now += 2 * MINUTE;
    await assert.rejects(site.exchange(late), refused);
  });
});

test("a request that is not exactly right is never redirected", async (t) => {
  const site = await authorizingSite(t);
  for (const changes of [
    { redirect_uri: `${OTHER}/notes/sign-in.html` },
    { redirect_uri: `${MIRROR}/notes/sign-in.html?x` },
    { redirect_uri: `${MIRROR}/notes/` },
    {
      client_id: "https://unknown.example",
      redirect_uri: "https://unknown.example/notes/sign-in.html",
    },
    { code_challenge_method: "plain" },
    { code_challenge: "" },
  ]) {
    const { status, url } = await site.ask(changes);
    assert.ok(status >= 400 && url.startsWith(site.url), JSON.stringify(changes));
  }
});

test("a reader who cancels is sent back with access_denied", async (t) => {
  const site = await authorizingSite(t);
  assert.match(
    (await (await site.ask()).press("Cancel")).url,
    /sign-in\.html\?error=access_denied/,
  );
});

test("a mirror's token can be revoked", async (t) => {
  const site = await authorizingSite(t);
  const [first, second] = [
    await site.exchange(await site.newCode()),
    await site.exchange(await site.newCode()),
  ];

  await t.test("signing out revokes that token alone", async () => {
    await client.tokenRevocation(site.mirror, first.access_token);
    assert.equal(await site.me(first), undefined);
    assert.equal(await site.me(second), "admin");
  });

  await t.test("removing the mirror revokes the rest, for good", async () => {
    site.configure({ origins: [OTHER] });
    const bearer = { authorization: `Bearer ${second.access_token}` };
    assert.equal((await site.api("GET", "/api/v1/me", undefined, bearer)).status, 401);
    await eventually(() =>
      assert.equal(site.db.value("SELECT count(*) FROM credentials WHERE kind = 'mirror'"), 0),
    );
    site.configure({ origins: [MIRROR] });
    assert.equal(await site.me(second), undefined);
  });
});
