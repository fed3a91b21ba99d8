import assert from "node:assert/strict";
import { test } from "node:test";
import { verifyLedger } from "../../src/ledger/verify.ts";
import { acceptAsNewcomer, acceptInvitation } from "../../src/sign-in/accept-invitation.ts";
import { DAY } from "../../src/system/time.ts";
import { newMails } from "../support/mail.ts";
import { eventually, newSite, reader, refuses } from "../support/master.ts";
import { newServedSite } from "../support/server.ts";
import { linkIn, startSmtp } from "../support/smtp.ts";
import { newVisitor, signedIn } from "../support/visitor.ts";

const personOn = async (site, handle, group = "site") =>
  (await site.do("user list", { group })).people.find((person) => person.handle === handle);

test("a moderator is invited by a link, on a site without mail", async (t) => {
  const site = await newServedSite(t);
  const owner = await (await signedIn(site, "admin")).open(`${site.url}/admin/people`);
  await owner.press("Make an invitation link", { role: "moderator" });
  const link = owner.html.replaceAll("&#x3D;", "=").match(/http\S+token=[\w-]+/)[0];
  const revision = site.revision();
  const guest = await newVisitor().open(link);
  const late = await newVisitor().open(link);

  await t.test("opening it changes nothing, and its inviter cannot use it up", async () => {
    assert.deepEqual([site.revision(), guest.setCookies], [revision, []]);
    assert.match((await owner.open(link)).html, /You have this role already/);
  });

  await t.test("a handle that is taken leaves it good", async () => {
    await guest.press("Accept the invitation", { handle: "admin" });
    assert.match(guest.html, /handle admin is taken/);
  });

  await t.test("the newcomer lands in the panel, and the log names the inviter", async () => {
    await guest.press("Accept the invitation", { handle: "mia" });
    assert.deepEqual([guest.url, guest.status, guest.handle], [`${site.url}/admin`, 200, "mia"]);
    assert.match((await site.do("log")).entries[0].sentence, /from @admin.*@mia moderator/);
  });

  await t.test("it works once", async () => {
    assert.equal((await late.press("Accept the invitation", { handle: "eve" })).status, 410);
  });

  await t.test("the creator can let them in again", async () => {
    await (await owner.open(`${site.url}/admin/people`)).press("Make a sign-in link");
    const again = owner.html.replaceAll("&#x3D;", "=").match(/http\S+token=[\w-]+/)[0];
    assert.equal((await (await newVisitor().open(again)).press("Sign in as")).handle, "mia");
  });

  await t.test("their role is changed in the list", async () => {
    await (await owner.open(`${site.url}/admin/people`)).press("Change role", { role: "writer" });
    assert.equal((await personOn(site, "mia")).role, "writer");
    assert.deepEqual((await verifyLedger(site.master.ledger)).problems, []);
  });
});

test("a mailed invitation is hidden from its inviter, and proves the email address", async (t) => {
  const smtp = await startSmtp(t);
  const site = await newServedSite(t, { smtp_url: smtp.url });
  const made = await site.do("invitation add", { role: "writer", email: "ada@example.org" });
  assert.equal(made.link, null);
  const guest = await newVisitor().open(await eventually(() => linkIn(smtp.mails[0].text)));
  await guest.press("Accept the invitation", { handle: "ada" });
  assert.equal(guest.url, `${site.url}/admin/inbox`);
  assert.equal((await personOn(site, "ada")).email, "ada@example.org");
});

test("an invitation holds only as far as its inviter's role", async (t) => {
  const site = await newSite(t);
  const [max, ada] = [await site.account("max", "member-moderator"), await site.account("ada")];
  const invite = async (values, caller) => {
    const made = await site.do("invitation add", { role: "moderator", ...values }, caller);
    return { ...made, secret: made.link.split("token=")[1] };
  };
  const accept = ({ secret }, caller = ada) =>
    site.run((context) => acceptInvitation(context, secret), caller);

  await t.test("nobody invites above their own role, or sees such an invitation", async () => {
    await refuses(invite({ role: "owner" }, max), "forbidden");
    const { id } = await invite({ role: "owner" });
    assert.deepEqual((await site.do("invitation list", {}, max)).invitations, []);
    await refuses(site.do("invitation revoke", { id }, max), "not_found");
  });

  await t.test("it is void once the inviter has lost the role", async () => {
    const invitation = await invite({}, max);
    await site.do("group role", { group: "site", handle: "max", role: "moderator" });
    await refuses(accept(invitation), "link_expired");
  });

  await t.test("it expires after a week", async () => {
    const invitation = await invite();
    site.clock.now += 7 * DAY;
    await refuses(accept(invitation), "link_expired");
  });

  await t.test("it lifts no ban", async () => {
    const troll = await site.account("troll", "banned");
    await refuses(accept(await invite(), troll), "forbidden");
  });

  await t.test("a revoked one works again after an undo, in a private group too", async () => {
    await site.do("group add", { name: "staff", private: true });
    const invitation = await invite({ group: "staff" });
    const { action } = await site.do("invitation revoke", { id: invitation.id });
    await refuses(accept(invitation), "link_expired");
    await site.do("undo", { action, yes: true });
    await accept(invitation);
    assert.equal((await personOn(site, "ada", "staff")).role, "moderator");
    assert.equal((await personOn(site, "ada")).role, "member");
  });

  await t.test(
    "without a mail server, a typed email address is neither used nor kept",
    async () => {
      const { secret } = await invite({ email: "bo@example.org" });
      const newcomer = { handle: "bo", browser: "" };
      await site.run((context) => acceptAsNewcomer(context, secret, newcomer), reader());
      assert.equal((await personOn(site, "bo")).email, null);
      assert.deepEqual(await newMails(site), []);
    },
  );
});
