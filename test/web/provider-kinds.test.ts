import assert from "node:assert/strict";
import { test } from "node:test";
import { pause } from "../../src/system/pause.ts";
import {
  ACCESS_TOKEN,
  BOTH_METHODS,
  CLIENT,
  endpointsOf,
  startProvider,
} from "../support/provider.ts";
import { newServedSite } from "../support/server.ts";
import { newVisitor } from "../support/visitor.ts";

const ODD_CLIENT = { client_id: "our notes", client_secret: "a+b/c=%41" };
const PLAIN = { isPlain: true };

/** Each scenario: how the provider behaves, and the token requests that a first sign-in makes. */
const KINDS = {
  "advertises both methods and, like Google, does not decode Basic": [
    { advertises: BOTH_METHODS, decodes: false, refusalSpendsCode: true },
    ["basic"],
  ],
  "advertises both methods and holds the client to Basic": [
    { advertises: BOTH_METHODS, takes: ["basic"] },
    ["basic"],
  ],
  "advertises both methods and holds the client to the body": [
    { advertises: BOTH_METHODS, takes: ["body"] },
    ["basic", "body"],
  ],
  "advertises only the body": [{ advertises: ["client_secret_post"], takes: ["body"] }, ["body"]],
  "advertises nothing and takes only the body": [{ takes: ["body"] }, ["basic", "body"]],
  "decodes a secret of odd characters": [{ client: ODD_CLIENT, takes: ["basic"] }, ["basic"]],
  "does not decode a secret of odd characters": [
    { client: ODD_CLIENT, takes: ["basic"], decodes: false },
    ["basic", "basic"],
  ],
  "has user info that fails, and an email address in its ID token": [
    { answers: { user: () => ({ status: 500 }) } },
    ["basic"],
  ],
  "is plain OAuth and takes only the body": [{ ...PLAIN, takes: ["body"] }, ["body"]],
  "is plain OAuth and takes only Basic": [{ ...PLAIN, takes: ["basic"] }, ["body", "basic"]],
  "is plain OAuth, and refuses the body with status 200": [
    {
      ...PLAIN,
      takes: ["basic"],
      decodes: false,
      refusal: { body: { error: "incorrect_client_credentials" } },
    },
    ["body", "basic"],
  ],
  "is plain OAuth, and refuses the body with a bare challenge": [
    {
      ...PLAIN,
      takes: ["basic"],
      refusal: { status: 401, headers: { "www-authenticate": "Basic" } },
    },
    ["body", "basic"],
  ],
  "uses up the code when it refuses a method": [
    { ...PLAIN, takes: ["basic"], refusalSpendsCode: true },
    ["body", "basic", "basic"],
  ],
};

const tokenAnswer = (answer) => ({ answers: { access_token: () => answer } });

/** Each scenario: how the provider fails, and what the log says. */
const FAILURES = {
  "an error in the callback, on one line": [
    { callback: { error: "access_denied", error_description: "Not\nyou", state: "" } },
    /back with access_denied \(Not you\)$/,
  ],
  "the token endpoint's error for each method": [
    {
      takes: [],
      refusal: { status: 400, body: { error: "invalid_client", error_description: "Who?" } },
    },
    /with client_secret_basic, .* 400: invalid_client \(Who\?\); with client_secret_post, /,
  ],
  "an error that came with status 200": [
    tokenAnswer({ body: { error: "bad_verification_code", error_description: "Too old" } }),
    /answered 200: bad_verification_code \(Too old\)$/,
  ],
  "an error in a challenge": [
    {
      ...PLAIN,
      answers: {
        user: () => ({
          status: 401,
          headers: {
            "www-authenticate": `Bearer error=invalid_token, error_description="No \\"${ACCESS_TOKEN}\\""`,
          },
        }),
      },
    },
    /user answered 401: invalid_token \(No "…"\)$/,
  ],
  "the status and the start of any other answer": [
    tokenAnswer({ status: 502, body: `<h1>Bad gateway</h1>\n${"and so on ".repeat(500)}` }),
    /answered 502: <h1>Bad gateway<\/h1> .{100,200}…$/,
  ],
  "no token from an answer that it cannot read": [
    tokenAnswer({ body: `scope=user&access_token=${ACCESS_TOKEN}` }),
    /answered 200: scope=user&access_token=…$/,
  ],
  "nothing secret from a request that the provider repeats": [
    {
      answers: {
        access_token: ({ headers, form }) => ({
          status: 401,
          body: { error: "invalid_client", error_description: `${headers.authorization} ${form}` },
        }),
      },
    },
    /\(Basic … .*code=…&code_verifier=….*client_secret=…\)$/,
  ],
  "the check that an answer failed": [
    { callback: { iss: "https://other.example" } },
    /unexpected "iss"/,
  ],
};

test("signing in with a provider", async (t) => {
  const site = await newServedSite(t);
  await site.account("ada", "member", "ada@example.org");

  async function use(provider) {
    site.configure({ providers: [provider] });
    site.warnings.length = 0;
    await pause(1);
  }

  async function start({ isPlain = false, ...behaviour }, settings = {}) {
    const mock = await startProvider(t, behaviour);
    const { issuer } = mock;
    const plain = { ...endpointsOf(mock), emails_endpoint: `${issuer}/api/v3/user/emails` };
    const client = behaviour.client ?? CLIENT;
    await use({ id: "work", name: "Work", issuer, ...client, ...(isPlain && plain), ...settings });
    return mock;
  }

  const signIn = async (name = "Work") =>
    (await newVisitor().open(`${site.url}/sign-in`)).press(`Sign in with ${name}`);

  for (const [kind, [behaviour, requests]] of Object.entries(KINDS)) {
    await t.test(`works with no setting when it ${kind}`, async () => {
      const mock = await start(behaviour);
      assert.equal((await signIn()).handle, "ada", site.warnings.join());
      assert.deepEqual(mock.tokenRequests, requests);
    });
  }

  await t.test("starts with the method that worked last", async () => {
    const mock = await start({ ...PLAIN, takes: ["basic"] });
    await signIn();
    mock.tokenRequests.length = 0;
    await signIn();
    assert.deepEqual(mock.tokenRequests, ["basic"]);
  });

  for (const [setting, used, taken] of [
    ["client_secret_basic", "basic", "body"],
    ["client_secret_post", "body", "basic"],
  ]) {
    await t.test(`uses only ${setting} when that is set`, async () => {
      const mock = await start({ takes: [taken] }, { token_endpoint_auth_method: setting });
      assert.equal((await signIn()).status, 400);
      assert.deepEqual(mock.tokenRequests, [used]);
    });
  }

  await t.test("does not send a code again that the provider may have taken", async () => {
    for (const refusal of [{ status: 400, body: { error: "invalid_grant" } }, { status: 500 }]) {
      const mock = await start({ takes: [], refusal });
      assert.equal((await signIn()).status, 400);
      assert.deepEqual(mock.tokenRequests, ["basic"]);
    }
  });

  await t.test("gives up on a wrong secret after one code for each method", async () => {
    const mock = await start({ refusalSpendsCode: true }, { client_secret: "mistaken" });
    assert.equal((await signIn()).status, 400);
    assert.equal(mock.codes.length, BOTH_METHODS.length);
    assert.match(site.warnings.at(-1), /failed: .*invalid_client/);
  });

  for (const [what, [behaviour, expected]] of Object.entries(FAILURES)) {
    await t.test(`logs ${what}`, async () => {
      const mock = await start(behaviour);
      assert.match((await signIn()).html, /Signing in with Work did not work/);
      const log = site.warnings.join("\n");
      assert.match(log, expected);
      for (const secret of [CLIENT.client_secret, ACCESS_TOKEN, ...mock.codes])
        assert.ok(!log.includes(secret), log);
    });
  }

  await t.test("works from the GitHub preset", async () => {
    const mock = await startProvider(t, { takes: ["body"], user: { id: 7, login: "octo" } });
    mock.issuer += "/login/oauth";
    await use({ id: "github", issuer: mock.issuer, ...CLIENT });
    assert.equal((await signIn("GitHub")).handle, "ada");
  });

  await t.test("works from the Google preset, which has no username", async () => {
    const google = { advertises: BOTH_METHODS, decodes: false, user: { sub: "7" } };
    await use({ id: "google", issuer: (await startProvider(t, google)).issuer, ...CLIENT });
    assert.equal((await signIn("Google")).handle, "ada");
  });

  await t.test("offers the username that an older GitLab has only in its user info", async () => {
    const { issuer } = await startProvider(t, {
      idToken: { email: "new@example.org", email_verified: true },
      user: { sub: "7", nickname: "tanuki" },
    });
    await use({ id: "gitlab", issuer, ...CLIENT });
    assert.match((await signIn("GitLab")).html, /name="handle" value="tanuki"/);
  });
});
