import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { DAY, MINUTE } from "../../src/system/time.ts";
import { eventually, reader } from "../support/master.ts";
import { DEPLOYMENTS, newServedSite } from "../support/server.ts";
import { linkIn, startSmtp } from "../support/smtp.ts";
import { newVisitor, signedIn } from "../support/visitor.ts";

async function mailingSite(t, deployment) {
  const smtp = await startSmtp(t);
  const site = await newServedSite(t, { smtp_url: smtp.url }, deployment);
  async function askForLink(email, path = "/sign-in") {
    const count = smtp.mails.length;
    const visitor = await newVisitor().open(site.url + path);
    await visitor.press("Mail me a link", { email });
    return { visitor, link: await eventually(() => linkIn(smtp.mails[count].text)) };
  }
  return { ...site, smtp, askForLink };
}

for (const [how, deployment] of DEPLOYMENTS) {
  test(`a reader signs in by a mailed link, ${how}`, async (t) => {
    const site = await mailingSite(t, deployment);
    const { visitor, link } = await site.askForLink("ada@example.org", "/following");

    await t.test("the link goes to the email address that was typed", () => {
      assert.deepEqual(site.smtp.mails[0].to, ["ada@example.org"]);
    });

    const scanner = await newVisitor().open(link);

    await t.test("a mail scanner that opens it is not signed in", () => {
      assert.equal(scanner.status, 200);
      assert.deepEqual(scanner.setCookies, []);
    });

    await t.test("a handle that is taken is refused", async () => {
      await visitor.open(link);
      await visitor.press("Make an account", { handle: "Admin" });
      assert.match(visitor.html, /handle Admin is taken/);
    });

    await t.test("it makes an account, and returns to where the reader was", async () => {
      await visitor.press("Make an account", { handle: "ada" });
      assert.equal(visitor.handle, "ada");
      assert.equal(visitor.url, `${site.url}/following`);
    });

    await t.test("the cookie is for the master's path, and hidden from scripts", () => {
      assert.match(
        visitor.setCookies[0],
        RegExp(`Path=${deployment.prefix ?? "/"}; HttpOnly; SameSite=Lax`),
      );
    });

    await t.test("it works once", async () => {
      assert.equal((await scanner.press("Make an account", { handle: "thief" })).status, 410);
    });

    await t.test(
      "a later link finds the account, and signing out ends that sign-in alone",
      async () => {
        const again = await site.askForLink("ADA@example.org");
        await again.visitor.open(again.link);
        assert.equal((await again.visitor.press("Sign in as @ada")).handle, "ada");
        assert.equal((await again.visitor.press("Sign out")).handle, undefined);
        assert.equal((await site.do("user sign-ins", { handle: "ada" })).signIns.length, 1);
      },
    );
  });
}

test("sign-in links are short-lived and few", async (t) => {
  const site = await mailingSite(t);
  const { link } = await site.askForLink("ada@example.org");
  for (const _ of [2, 3]) await site.askForLink("ada@example.org");
  const visitor = await newVisitor().open(`${site.url}/sign-in`);

  await t.test("an email address gets only a few at a time", async () => {
    assert.equal((await visitor.press("Mail me a link", { email: "ada@example.org" })).status, 429);
  });

  await t.test("a link expires", async () => {
    site.clock.now += 31 * MINUTE;
    assert.equal((await visitor.open(link)).status, 410);
  });

  await t.test("another can then be asked for", async () => {
    await site.askForLink("ada@example.org");
  });
});

test("the database holds no link, cookie or token, even while the mail waits", async (t) => {
  const site = await mailingSite(t);
  const { link } = await site.askForLink("ada@example.org");
  const { setCookies } = await signedIn(site, "admin");
  const { authorization } = await site.bearer();
  const files = ["", "-wal"].map((ending) => readFileSync(site.db.path + ending, "latin1")).join();
  for (const holder of [link, setCookies[0], authorization]) {
    assert.equal(files.includes(holder.match(/mn_[\w-]+/)[0]), false);
  }
});

test("an account's sign-ins and tokens come to an end", async (t) => {
  const site = await newServedSite(t);
  const [first, second] = [await signedIn(site, "admin"), await signedIn(site, "admin")];
  await second.open(`${site.url}/account`);
  await second.press("Make an API token", { label: "for a script" });
  const headers = { authorization: `Bearer ${second.html.match(/mn_[\w-]+/)[0]}` };
  const { body } = await site.api("GET", "/api/v1/users/admin/sign-ins", undefined, headers);

  await t.test("they are listed, with the one in use marked", () => {
    assert.deepEqual(
      body.signIns.map(({ kind, current }) => ({ kind, current })),
      [
        { kind: "token", current: true },
        { kind: "session", current: false },
        { kind: "session", current: false },
      ],
    );
  });

  await t.test("each can be revoked by itself", async () => {
    for (const { id } of [body.signIns[2], body.signIns[0]]) {
      await site.api("DELETE", `/api/v1/users/admin/sign-ins/${id}`, undefined, headers);
    }
    assert.equal((await site.api("GET", "/api/v1/me", undefined, headers)).status, 401);
    assert.equal((await first.open(`${site.url}/groups`)).handle, undefined);
    assert.equal((await second.open(`${site.url}/groups`)).handle, "admin");
  });

  await t.test("a sign-in ends after 30 days", async () => {
    site.clock.now += 31 * DAY;
    assert.equal((await second.open(`${site.url}/groups`)).handle, undefined);
  });
});

test("a form acts on the cookie only if one of the master's pages made it", async (t) => {
  const site = await newServedSite(t, { origins: ["https://docs.example"] });
  await site.post("a", "A note", {}, reader());
  const visitor = await signedIn(site, "admin");
  for (const [fields, headers] of [
    [{ csrf: "" }, {}],
    [{}, { origin: "https://docs.example" }],
  ]) {
    await visitor.open(`${site.url}/groups`);
    assert.equal(
      (await visitor.press("Add a group", { name: "g", ...fields }, headers)).status,
      403,
    );
  }
  const fromMirror = { method: "POST", headers: { origin: "https://docs.example" } };
  await visitor.open(`${site.url}/forms/notes/1`, {
    ...fromMirror,
    body: new URLSearchParams({ do: "up" }),
  });
  await visitor.open(`${site.url}/api/v1/notes/1/pin`, { method: "POST" });
  assert.equal(site.revision(), 2);

  await visitor.open(`${site.url}/notes?page=a`);
  await visitor.press("Vote up");
  assert.deepEqual(site.db.column("SELECT voter FROM votes"), ["account:1"]);
});

test("after signing in, a reader is sent nowhere but the master", async (t) => {
  const site = await mailingSite(t);
  for (const [index, next] of [
    "//other.example/",
    "https://other.example/",
    "@other.example",
  ].entries()) {
    const { link } = await site.askForLink(`p${index}@example.org`, `/sign-in?next=${next}`);
    const visitor = await newVisitor({ stopAt: ({ origin }) => origin !== site.url }).open(link);
    await visitor.press("Make an account", { handle: `p${index}` });
    assert.equal(new URL(visitor.url).origin, site.url);
  }
});
