import { join, resolve } from "node:path";
import { z } from "zod";
import { BRANCH } from "../../bundle/paths.ts";
import { PUBLIC_KEY_PATTERN } from "../../bundle/public-key.ts";
import type { Context, Reading, Run } from "../../core/context.ts";
import {
  type ModeratedPages,
  pagesModeratedBy,
  pagesOfGroups,
} from "../../groups/moderated-pages.ts";
import { requireRole } from "../../groups/permissions.ts";
import type { Instance } from "../../instance/instance.ts";
import { messageOf, Refusal } from "../../refusal.ts";
import { sha256 } from "../../system/digest.ts";
import { withoutCredentials } from "../../system/git.ts";
import { fetchBranch, isLocalPath } from "../../system/git-remote.ts";
import { withLock } from "../../system/lock.ts";
import { inSoundRepository } from "../../system/repository-repair.ts";
import { SECOND } from "../../system/time.ts";
import { requirePolicyMaker } from "../permission.ts";
import type { PolicyCache } from "./cache.ts";
import { policyViewSchema, viewOfPolicy } from "./commands.ts";
import { effectsSchema, takeEffect } from "./effects.ts";
import { lineOf, readSignedList, type SignedList } from "./list-format.ts";
import { listSubscribed } from "./lists.ts";
import { isInForce } from "./policy.ts";
import {
  changePolicies,
  checkListName,
  findList,
  LOCAL_LIST,
  policiesWhere,
  requireList,
} from "./store.ts";

const SILENCE_LIMIT = 30 * SECOND;
const NAMED_POLICIES = 30;

/** What it takes to fetch a list and to apply it, as one caller. */
export interface Subscriber {
  instance: Instance;
  cache: PolicyCache;
  run: Run;
  signal?: AbortSignal;
}

export const listUpdateSchema = effectsSchema.extend({
  list: z.string(),
  added: z.int(),
  removed: z.int(),
  /** The first of those that were added. */
  policies: z.array(policyViewSchema),
});
export type ListUpdate = z.infer<typeof listUpdateSchema>;

async function fetchList(
  { instance, signal }: Subscriber,
  source: string,
  key: string,
): Promise<SignedList> {
  const folder = join(instance.layout.subscriptions, sha256(source).slice(0, 16));
  const repository = `${folder}.git`;
  async function fetchAndRead(): Promise<SignedList> {
    const options = { silenceLimit: SILENCE_LIMIT, signal };
    await fetchBranch(repository, source, BRANCH, options).catch((error) => {
      throw new Refusal(
        "invalid_list",
        `${withoutCredentials(source)} cannot be fetched: ${messageOf(error)}`,
      );
    });
    return readSignedList(repository, key);
  }
  return withLock(`${folder}.lock`, () =>
    inSoundRepository(repository, instance.warn, fetchAndRead),
  );
}

/** Appends only the difference from what the list holds now. */
function applyList(
  context: Context,
  cache: PolicyCache,
  list: string,
  { rules, publishedAt }: SignedList,
  reach: { moderated: ModeratedPages; newOnly?: boolean },
): ListUpdate {
  const { db, now } = context;
  const last = db.value<string | null>(
    "SELECT published_at FROM list_fetches WHERE list = ?",
    list,
  );
  if (last && Date.parse(publishedAt) < Date.parse(last)) {
    throw new Refusal(
      "invalid_list",
      `The source offers a list of ${publishedAt}, which is older than the one of ${last} that is in force.`,
    );
  }
  const wanted = new Map(
    rules.filter((rule) => isInForce(rule, now)).map((rule) => [lineOf(rule), rule]),
  );
  const present = policiesWhere(db, "list = ?", list);
  const presentLines = new Set(present.map(lineOf));
  const gone = present.filter((policy) => !wanted.has(lineOf(policy)));
  const added = changePolicies(context, list, {
    add: [...wanted].filter(([line]) => !presentLines.has(line)).map(([, rule]) => rule),
    remove: gone.map(({ id }) => id),
  });
  db.run("INSERT OR REPLACE INTO list_fetches VALUES (?, ?, NULL, ?)", list, publishedAt, now);
  return {
    list,
    added: added.length,
    removed: gone.length,
    policies: added.slice(0, NAMED_POLICIES).map((policy) => viewOfPolicy(db, policy)),
    ...takeEffect(context, cache, { added, ...reach }),
  };
}

export async function subscribeToList(
  subscriber: Subscriber,
  given: { url: string; key: string; name?: string; newOnly?: boolean },
): Promise<ListUpdate> {
  const { run, cache } = subscriber;
  const requireOwner = (context: Context): void =>
    requireRole(context, "owner", "subscribe to a policy list");
  await run(requireOwner);
  if (!PUBLIC_KEY_PATTERN.test(given.key)) {
    throw new Refusal(
      "invalid_request",
      'A key is "ed25519:" and 43 characters, as the other site\'s status shows it.',
    );
  }
  const source = isLocalPath(given.url) ? resolve(given.url) : given.url;
  const signed = await fetchList(subscriber, source, given.key);

  return run((context) => {
    requireOwner(context);
    const name = checkListName(
      given.name ||
        (signed.name === LOCAL_LIST ? `shared-${sha256(source).slice(0, 4)}` : signed.name),
    );
    const taken = findList(context.db, name);
    if (name === LOCAL_LIST || (taken && (taken.subscribed || !taken.key))) {
      throw new Refusal(
        "conflict",
        `There is a list ${name} here already. Choose another name with --name.`,
      );
    }
    context.append(listSubscribed, { list: name, key: given.key }, { source });
    context.db.run("DELETE FROM list_fetches WHERE list = ?", name);
    return applyList(context, cache, name, signed, {
      moderated: pagesModeratedBy(context),
      newOnly: given.newOnly,
    });
  });
}

/**
 * Fetches a subscribed list, and applies what has changed. Unless a moderator `accepts` it, an
 * update that would hide too many notes is refused. Either way a failure is kept for `status`.
 */
export async function updateList(
  subscriber: Subscriber,
  name: string,
  { accepts = false, newOnly = false } = {},
): Promise<ListUpdate> {
  const { instance, run, cache } = subscriber;
  const { source, key, subscribed } = requireList(instance.ledger.db, name);
  if (!subscribed || !source || !key)
    throw new Refusal("conflict", `This site does not subscribe to ${name}.`);
  try {
    const signed = await fetchList(subscriber, source, key);
    return await run((context) => {
      const { db, config, caller } = context;
      if (!requireList(db, name).subscribed)
        throw new Refusal("conflict", `This site no longer subscribes to ${name}.`);
      const moderated =
        caller.account === null ? pagesOfGroups(db, () => true) : requirePolicyMaker(context);
      const update = applyList(context, cache, name, signed, { moderated, newOnly });
      if (accepts || update.held.length <= config.list_hide_limit) return update;
      throw new Refusal(
        "conflict",
        `An update of ${name} would hide ${update.held.length} notes, and waits for a moderator. See it with: policy accept ${name}`,
      );
    });
  } catch (error) {
    if (subscriber.signal?.aborted) throw error;
    await run(({ db, now }) =>
      db.run(
        "UPDATE list_fetches SET problem = ?, tried_at = ? WHERE list = ?",
        messageOf(error),
        now,
        name,
      ),
    );
    throw error;
  }
}

export function listsDueForUpdate({ db, now, config }: Reading): string[] {
  return db.column(
    `SELECT name FROM policy_lists LEFT JOIN list_fetches ON list = name
     WHERE subscribed AND abs(:now - coalesce(tried_at, 0)) >= :interval`,
    { now, interval: config.list_interval * SECOND },
  );
}
