import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSettings } from "../../src/instance/config.ts";
import { refuses } from "../support/master.ts";

const CLIENT = { client_id: "notes", client_secret: "hush" };
const read = (entry) =>
  parseSettings({ providers: [{ ...CLIENT, ...entry }] }, "config").providers[0];

const GITHUB_IN_FULL = {
  id: "github",
  name: "GitHub",
  issuer: "https://github.com/login/oauth",
  authorization_endpoint: "https://github.com/login/oauth/authorize",
  token_endpoint: "https://github.com/login/oauth/access_token",
  userinfo_endpoint: "https://api.github.com/user",
  emails_endpoint: "https://api.github.com/user/emails",
  scope: "user:email",
};

for (const full of [
  GITHUB_IN_FULL,
  { id: "gitlab", name: "GitLab", issuer: "https://gitlab.com" },
  { id: "google", name: "Google", issuer: "https://accounts.google.com" },
]) {
  test(`${full.name} needs only an id and a secret`, () => {
    assert.deepEqual(read({ id: full.id }), { ...CLIENT, ...full });
  });
}

test("a field that is given overrides the preset's", () => {
  const own = { name: "Code", scope: "read:user user:email" };
  assert.deepEqual(read({ id: "github", ...own }), { ...CLIENT, ...GITHUB_IN_FULL, ...own });
});

test("a GitHub of one's own sends nothing to github.com", () => {
  const provider = read({ id: "github", issuer: "https://git.example/login/oauth" });
  assert.doesNotMatch(JSON.stringify(provider), /github\.com/);
});

test("an entry with a name and an issuer takes nothing from a preset", () => {
  const { emails_endpoint: _, scope: __, ...withoutEmails } = GITHUB_IN_FULL;
  const openId = { id: "github", name: "Work", issuer: "https://id.example" };
  for (const entry of [withoutEmails, openId])
    assert.deepEqual(read(entry), { ...CLIENT, ...entry });
});

for (const [what, entry] of Object.entries({
  "no preset and no issuer": { id: "work", name: "Work" },
  "an issuer that is no URL": { id: "github", issuer: "git.example" },
  "plain HTTP to another machine": { id: "gitlab", issuer: "http://git.example" },
  "one endpoint of three": { id: "google", token_endpoint: "https://id.example/token" },
  "an unknown method": { id: "google", token_endpoint_auth_method: "basic" },
})) {
  test(`a provider with ${what} is refused, without showing its secret`, () =>
    refuses(() => read(entry), "invalid_config", /^(?!.*hush).*providers cannot hold/));
}
