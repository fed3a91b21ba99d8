import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { selectAll, selectOne } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";
import { SECTIONS } from "../../src/instance/define-setting.ts";
import { newServedSite } from "../support/server.ts";
import { signedIn } from "../support/visitor.ts";

/** What a browser would send for the fields as they stand. */
function fieldsOf({ html }) {
  const fields = selectAll(".mn-setting [id][name]:not([disabled])", parseDocument(html));
  const valueIn = (field) => {
    if (field.name === "textarea") return DomUtils.textContent(field).replaceAll("\n", "\r\n");
    if (field.name === "select") return selectOne("[selected]", field).attribs.value;
    return field.attribs.type === "checkbox"
      ? `${"checked" in field.attribs}`
      : field.attribs.value;
  };
  return Object.fromEntries(fields.map((field) => [field.attribs.name, valueIn(field)]));
}

async function ownerAt(t, settings = {}) {
  const site = await newServedSite(t, settings);
  const owner = await signedIn(site, "admin");
  await owner.open("/admin/settings");
  const save = (typed = {}) => owner.press("Save changes", { ...fieldsOf(owner), ...typed });
  return { site, owner, save, text: () => readFileSync(site.master.layout.config, "utf8") };
}

test("no section shows a secret, and saving one as it stands changes nothing", async (t) => {
  const { site, owner, save, text } = await ownerAt(t, {
    providers: [{ id: "github", client_id: "hunter2", client_secret: "hunter2" }],
    bundle_paths: ["/hunter2/"],
    form_guidance: "\nTwo\nlines\n",
    languages: [{ pages: "de/*", language: "de" }, { language: "fr" }],
  });
  const before = [text(), site.revision()];
  for (const section of Object.keys(SECTIONS)) {
    await owner.open(`/admin/settings?section=${section}`);
    assert.doesNotMatch(owner.html, /hunter2/);
    if (section !== "server") await save();
    assert.equal(owner.status, 200);
  }
  assert.deepEqual([text(), site.revision()], before);
});

test("a faulty value is explained beside its field, and nothing typed is lost", async (t) => {
  const { site, owner, save } = await ownerAt(t);
  await save({ title: "Ours", origins: "https://a.example/docs" });
  assert.equal(owner.status, 400);
  assert.match(owner.html, /id="about-origins">\s*<p[^>]*>It must be a list of origins/);
  assert.equal(fieldsOf(owner).origins, "https://a.example/docs");
  assert.equal(site.master.config().title, "Documentation");

  await save({ origins: "https://a.example/\r\nhttps://b.example\r\n" });
  const { title, origins } = site.master.config();
  assert.deepEqual([title, origins], ["Ours", ["https://a.example", "https://b.example"]]);
});

test("what someone else changed meanwhile is kept, or replaced only after a warning", async (t) => {
  const { site, owner, save } = await ownerAt(t);
  site.configure({ title: "Theirs" });
  await save({ site: "https://docs.example/" });
  assert.equal(site.master.config().title, "Theirs");

  site.configure({ title: "Theirs again" });
  await save({ title: "Ours" });
  assert.match(owner.html, /changed this to “Theirs again”/);
  assert.equal(site.master.config().title, "Theirs again");
  await save();
  assert.equal(site.master.config().title, "Ours");
});

test("a crafted form, a missing token and a moderator change nothing", async (t) => {
  const { site, owner, save, text } = await ownerAt(t);
  const before = text();
  for (const crafted of [{ trust_proxy: "127.0.0.1" }, { csrf: "" }]) {
    await owner.open("/admin/settings");
    await save({ title: "Ours", ...crafted });
    assert.equal(owner.status, 403);
  }
  await site.account("mod", "moderator");
  const moderator = await signedIn(site, "mod");
  const [, csrf] = moderator.html.match(/name="csrf" value="(.+?)"/);
  for (const init of [{}, { method: "POST", body: new URLSearchParams({ csrf, title: "Ours" }) }])
    assert.equal((await moderator.open("/admin/settings", init)).status, 403);
  assert.equal(text(), before);
});

test("a setting that a variable outranks is shown as fixed", async (t) => {
  process.env.MIRRORNOTES_TITLE = "From outside";
  t.after(() => delete process.env.MIRRORNOTES_TITLE);
  const { owner } = await ownerAt(t);
  assert.match(owner.html, /disabled value="From outside">.*MIRRORNOTES_TITLE/s);
});
