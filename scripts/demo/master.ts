import { once } from "node:events";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { parse } from "smol-toml";
import { z } from "zod";
import { scanInto } from "../../src/cli/commands/scan-here.ts";
import { addGroup } from "../../src/groups/add-and-change.ts";
import { siteCreator } from "../../src/groups/permissions.ts";
import { layoutOf } from "../../src/instance/layout.ts";
import { Master } from "../../src/master.ts";
import { decide } from "../../src/moderation/decisions.ts";
import { kindSchema } from "../../src/notes/note.ts";
import { postNote } from "../../src/notes/post.ts";
import { editNote } from "../../src/notes/versions.ts";
import { castVote } from "../../src/notes/votes.ts";
import { changeEmail } from "../../src/sign-in/email-changes.ts";
import { CREATOR_HANDLE } from "../../src/sign-in/new-accounts.ts";
import { PACKAGE_ROOT } from "../../src/system/package.ts";
import { DAY } from "../../src/system/time.ts";
import { giveFeedback } from "../../src/writers/feedback.ts";
import { resolveNote } from "../../src/writers/settling.ts";

export const DEMO_SITE = join(PACKAGE_ROOT, "data/demo/site");

const sampleSchema = z.object({
  page: z.string(),
  name: z.string().optional(),
  daysAgo: z.number(),
  text: z.string(),
  kind: kindSchema.optional(),
  quote: z.string().optional(),
  resolved: z.boolean().default(false),
  /** Added by an edit. */
  afterthought: z.string().optional(),
  /** Whether it answers the note before it. */
  isReply: z.boolean().default(false),
  byAdmin: z.boolean().default(false),
  pinned: z.boolean().default(false),
  up: z.int().default(0),
  down: z.int().default(0),
});

const feedbackSchema = z.object({
  page: z.string(),
  helpful: z.boolean(),
  reason: z.string().optional(),
  text: z.string().optional(),
});

const groupSchema = z.object({
  name: z.string(),
  pages: z.array(z.string()),
  description: z.string(),
  private: z.boolean().default(false),
});

/** The first port from `port` up that nothing listens on. */
export async function freePort(host: string, port: number): Promise<number> {
  const probe = createServer().listen(port, host);
  try {
    await once(probe, "listening");
  } catch {
    return freePort(host, port + 1);
  }
  await once(probe.close(), "close");
  return port;
}

/** The master of an earlier start, at today's addresses, or a new one with the sample notes. */
export async function openDemoMaster(
  dir: string,
  { url, site }: { url: string; site: string },
): Promise<Master> {
  if (!Master.exists(dir)) await createWithSamples(dir, url);
  const { config } = layoutOf(dir);
  const origins = JSON.stringify([site, site.replace("localhost", "127.0.0.1")]);
  const settings = readFileSync(config, "utf8")
    .replace(/^url = .*/m, `url = "${url}"`)
    .replace(/^(# )?origins = .*/m, `origins = ${origins}`);
  writeFileSync(config, settings);
  return Master.open(dir);
}

async function createWithSamples(dir: string, url: string): Promise<void> {
  const file = readFileSync(join(PACKAGE_ROOT, "data/demo/notes.toml"), "utf8");
  const draft = `${dir}.new`;
  rmSync(draft, { recursive: true, force: true });
  let now = Date.now();
  const settings = { url, title: "Lantern", publish_interval: 1, flag_mail_delay: 1 };
  const master = await Master.create(draft, settings, { clock: () => now });
  const admin = { account: siteCreator(master.ledger.db) };
  const samples = parse(file);
  for (const group of z.array(groupSchema).parse(samples.group)) {
    await master.run(admin, (context) => addGroup(context, group));
  }
  let id = 0;
  for (const sample of z.array(sampleSchema).parse(samples.note)) {
    now = Date.now() - sample.daysAgo * DAY;
    const note = { ...sample, replyTo: sample.isReply ? id : null };
    ({ id } = await master.run(sample.byAdmin ? admin : { account: null }, (context) =>
      postNote(context, note),
    ));
    const text = [sample.text, sample.afterthought].filter(Boolean).join("\n");
    await master.run(admin, (context) => editNote(context, { id, text }));
    if (sample.pinned) await master.run(admin, (context) => decide(context, "pin", id));
    if (sample.resolved) await master.run(admin, (context) => resolveNote(context, id));
    const votes = Array.from({ length: sample.up + sample.down }, (_, index) =>
      master.run({ account: null, ip: `192.0.2.${index}` }, (context) =>
        castVote(context, id, index < sample.up ? "up" : "down"),
      ),
    );
    await Promise.all(votes);
  }
  for (const feedback of z.array(feedbackSchema).parse(samples.feedback))
    await master.run({ account: null }, (context) => giveFeedback(context, feedback));
  await scanInto(master, admin, { site: DEMO_SITE, base: "/" });
  // Given last, so that the samples cause no mail.
  await master.run(admin, (context) => changeEmail(context, CREATOR_HANDLE, "writer@example.org"));
  master.close();
  renameSync(draft, dir);
}
