import { existsSync } from "node:fs";
import { join } from "node:path";
import { closestLanguage } from "../bundle/languages.ts";
import { formatManifest, type Manifest, signManifest } from "../bundle/manifest.ts";
import { BRANCH, BUNDLE_FORMAT } from "../bundle/paths.ts";
import { publicKeyOf } from "../bundle/public-key.ts";
import { requireUrlKept } from "../instance/config.ts";
import type { Instance } from "../instance/instance.ts";
import type { Database } from "../ledger/database.ts";
import { Issuer } from "../ledger/issuer.ts";
import type { Snapshot } from "../ledger/ledger.ts";
import { allPages, historyLastSpoiltAt, isHistorySpoiltSince } from "../ledger/page-changes.ts";
import { closedKeysExpression } from "../notes/closed-pages.ts";
import { HtmlCache } from "../notes/html-cache.ts";
import type { PageSource } from "../notes/page.ts";
import { scrubFiles } from "../privacy/scrub.ts";
import type { Themes } from "../render/theme.ts";
import { followThemes } from "../render/theme.ts";
import { pointRulesOf } from "../reputation/rules.ts";
import { readIfPresent } from "../system/files.ts";
import { withLock } from "../system/lock.ts";
import type { Progress } from "../system/progress.ts";
import { discardIfDamaged, inSoundRepository } from "../system/repository-repair.ts";
import { dayOf, isoTime } from "../system/time.ts";
import { BundleRenderer } from "./bundle-renderer.ts";
import type { PageCounts } from "./changes.ts";
import { renderChanges } from "./changes.ts";
import { writeCommit } from "./commit.ts";
import { prepareCounts } from "./counts.ts";
import { fileChanges } from "./files.ts";
import { type Head, readHead } from "./head.ts";
import { publishLists } from "./lists.ts";
import { type RemoteStatus, remoteStatuses } from "./remote-state.ts";
import { Remotes } from "./remotes.ts";
import type { Renderer } from "./renderer.ts";
import { stalePages } from "./staleness.ts";
import { tendRepository } from "./upkeep.ts";

export interface PublishOptions {
  /** Renders every page, stale or not. */
  full?: boolean;
  /** Restarts the history from one commit. */
  compact?: boolean;
  /** Reads every git object first, to find damage. */
  check?: boolean;
  /** Renders what would be committed, and commits nothing. */
  preview?: boolean;
  progress?: Progress;
  /** Gives up a publish that is under way. The next one does its work. */
  signal?: AbortSignal;
}

export interface PublishResult extends PageCounts {
  revision: number;
  /** False if nothing was stale. */
  committed: boolean;
  compacted: boolean;
}

export interface PublishReport extends PublishResult {
  remotes: RemoteStatus[];
}

/** Brings the bundle up to the ledger. */
export class Publisher {
  /** The head as this process last saw it, whoever committed it. */
  readonly heads = new Issuer<Head | undefined, void>(undefined);
  readonly #instance: Instance;
  readonly #cache: HtmlCache;
  readonly #themes: () => Themes;
  readonly #doubted = new Set<string>();
  #renderer: BundleRenderer | undefined;

  constructor(instance: Instance) {
    this.#instance = instance;
    this.#cache = new HtmlCache(instance.ledger);
    this.#themes = followThemes(instance.layout.templates);
  }

  /**
   * The renderer for the config and the templates as they are now: in the site's language, or in a
   * page's. Where that page has several, `wanted` chooses.
   */
  renderer(page?: string, wanted?: string): Renderer {
    const bundle = this.#bundleRenderer();
    if (page === undefined) return bundle.in(bundle.config.language);
    return bundle.in(closestLanguage(bundle.languagesOf(page), wanted));
  }

  #bundleRenderer(): BundleRenderer {
    const [config, themeIn] = [this.#instance.config(), this.#themes()];
    if (this.#renderer?.config !== config || this.#renderer.themeIn !== themeIn) {
      this.#renderer = new BundleRenderer(config, themeIn);
    }
    return this.#renderer;
  }

  /** What pages are read from: by default, the latest state. */
  pageSource(db: Database = this.#instance.ledger.db): PageSource {
    const { clock, config } = this.#instance;
    const priceIn = (group: number): number =>
      pointRulesOf({ db, config: config() }, group).price ?? 0;
    return { db, priceIn, cache: this.#cache, day: dayOf(clock()), sort: config().sort };
  }

  publish(options: PublishOptions = {}): Promise<PublishResult> {
    return withLock(
      this.#instance.layout.publishLock,
      async () => {
        if (options.preview) {
          await this.#lookAtHead();
          return this.#commit(options);
        }
        const result = await this.#commitOrRemake(options);
        // After the commit, so that no failure here keeps a removed note on the mirrors.
        await scrubFiles(this.#instance);
        await publishLists(this.#instance);
        return result;
      },
      options.signal,
    );
  }

  /** Has the next publish check this repository first: the bundle, or a shared list. */
  doubt(repository: string): void {
    this.#doubted.add(repository);
  }

  async #commitOrRemake(options: PublishOptions): Promise<PublishResult> {
    const { layout, warn } = this.#instance;
    if (this.heads.current && !existsSync(layout.bundle))
      warn(`${layout.bundle} is gone, and is being made again from the ledger.`);
    if (options.check) this.doubt(layout.bundle);
    for (const repository of this.#doubted) {
      await discardIfDamaged(repository, warn);
      this.#doubted.delete(repository);
    }
    return inSoundRepository(layout.bundle, warn, () => this.#commitAndTend(options));
  }

  async #commitAndTend(options: PublishOptions): Promise<PublishResult> {
    await this.#lookAtHead();
    const result = await this.#commit(options);
    await this.#cache.save(options.progress);
    if (!(await this.#tend(result))) return result;
    await this.#tend(
      await this.#commit({ compact: true, progress: options.progress, signal: options.signal }),
    );
    return { ...result, compacted: true };
  }

  /** For a publish from cron, which must see the pushes through before it ends. */
  async publishAndPush(options: PublishOptions): Promise<PublishReport> {
    const result = await this.publish(options);
    const head = this.heads.current;
    if (head && !options.preview) {
      const remotes = new Remotes(this.#instance);
      remotes.start(head, { backOff: false });
      await remotes.settled();
    }
    return { ...result, remotes: remoteStatuses(this.#instance, head?.commit) };
  }

  async #lookAtHead(): Promise<void> {
    const { bundle } = this.#instance.layout;
    const known = this.heads.current;
    // Reading the branch's file spares starting git. Where there is none, git has to say.
    if (known && readIfPresent(join(bundle, BRANCH))?.toString().trim() === known.commit) return;
    const head = await readHead(bundle);
    if (head?.commit !== this.heads.current?.commit) this.heads.issue(head);
  }

  async #tend({ committed }: PublishResult): Promise<boolean> {
    const head = this.heads.current;
    if (!head) return false;
    return (await tendRepository(this.#instance.layout, head.manifest, committed)).overgrown;
  }

  #commit(chosen: PublishOptions): Promise<PublishResult> {
    const { ledger, layout, keys, config } = this.#instance;
    const head = this.heads.current;
    if (head) requireUrlKept(layout.config, config(), head.manifest.master);
    return ledger.withSnapshot(async (snapshot) => {
      const isSpoilt = head && isHistorySpoiltSince(snapshot.db, head.manifest.revision);
      const options = { ...chosen, compact: chosen.compact || isSpoilt };
      const renderer = this.#bundleRenderer();
      const source = this.pageSource(snapshot.db);
      const site = renderer.siteFiles(closedKeysExpression(snapshot.db));
      const inputs = { day: source.day, pages: renderer.pagesFingerprint, site: site.fingerprint };
      const fields = this.#nextManifest(snapshot, inputs, options);
      const now = { today: source.day, fingerprint: renderer.pagesFingerprint };
      const stale = options.full ? "all" : stalePages(snapshot.db, head?.manifest, now);
      // Rendering everything starts from an empty tree, and anything less from the head's.
      const base = stale === "all" ? undefined : head;
      const sameSite = base?.manifest.inputs.site === fields.inputs.site;
      const sameKey = head?.manifest.publicKey === fields.publicKey;
      const pages = stale === "all" ? allPages(snapshot.db) : stale;
      const result: PublishResult = {
        revision: snapshot.revision.number,
        pagesWritten: 0,
        pagesRemoved: 0,
        committed: Boolean(options.compact) || !sameSite || !sameKey || pages.length > 0,
        compacted: Boolean(options.compact),
      };
      if (!result.committed) return result;

      const siteFiles = sameSite ? [] : site.files;
      const files = fileChanges(snapshot.db, base && !isSpoilt ? base.manifest.revision : "all");
      const counts = prepareCounts(layout.bundle, base?.tree, pages);
      // Its failure is met where it is awaited, unless another has ended the publish by then.
      counts.catch(() => {});
      const work = { siteFiles, files, pages, counts, source, renderer };
      const changes = renderChanges(work, result, options);
      if (options.preview) {
        for await (const _ of changes);
        return result;
      }
      await writeCommit(layout.bundle, {
        message: `Publish revision ${result.revision}`,
        time: Date.parse(fields.publishedAt),
        parent: options.compact ? undefined : head?.commit,
        base: base?.tree,
        changes,
        manifestFor: (tree) => formatManifest(signManifest({ ...fields, tree }, keys.signing)),
      });
      await this.#lookAtHead();
      return result;
    });
  }

  #nextManifest(
    { db, revision }: Snapshot,
    inputs: Omit<Manifest["inputs"], "ledger">,
    { compact }: PublishOptions,
  ): Omit<Manifest, "tree" | "signature"> {
    const { clock, config, keys } = this.#instance;
    const last = this.heads.current?.manifest;
    // Mirrors refuse a bundle that is older than theirs, so a clock that steps back must not show.
    const publishedAt = isoTime(Math.max(clock(), last ? Date.parse(last.publishedAt) + 1 : 0));
    const history = last && !compact ? last.history : { startedAt: publishedAt, commits: 0 };
    const erasedAt = historyLastSpoiltAt(db);
    return {
      format: BUNDLE_FORMAT,
      revision: revision.number,
      publishedAt,
      master: config().url,
      publicKey: publicKeyOf(keys.signing),
      ...(keys.succession.length > 0 && { succession: keys.succession }),
      inputs: { ledger: revision.hash, ...inputs },
      history: {
        startedAt: history.startedAt,
        commits: history.commits + 1,
        ...(erasedAt !== undefined && { erasedAt: isoTime(erasedAt) }),
      },
    };
  }
}
