import type { Database } from "../ledger/database.ts";
import { Refusal } from "../refusal.ts";
import type { Context, Offer, Viewer } from "./context.ts";
import { linkSaved } from "./events.ts";
import { type Link, linksWhere, type Ref } from "./link.ts";
import { accountInPerson, requireRole } from "./permissions.ts";

export type EndType = "account" | "group" | "note" | "page";

/** What can stand at one end of a link, and who speaks for it. */
export interface End {
  type: EndType;
  find(context: Context, given: string): Ref;
  label(db: Database, ref: Ref): string;
  /** Its page on the master, as far as the viewer may know it. */
  path(viewer: Viewer, ref: Ref): string;
  controls(viewer: Viewer, ref: Ref): boolean;
  /** Whether this end approves a new link without being asked. */
  approves?(context: Context, ref: Ref, points: number): boolean;
}

export interface LinkKind {
  name: string;
  /** Its name with the ends swapped. Where that is `name` too, the order does not matter. */
  inverse?: string;
  source: End;
  target: End;
  /** Whether someone who speaks for neither end may propose it. */
  maySuggest?: boolean;
  check?(context: Context, source: Ref, target: Ref): void;
  /** The notes that it would show, had its target read them as they are now. */
  waiting?(db: Database, link: Link): number[];
}

export interface LinkView {
  id: number;
  kind: string;
  from: string;
  to: string;
  fromPath: string;
  toPath: string;
  fromApproved: boolean;
  toApproved: boolean;
  /** Whether both ends have approved it. */
  counts: boolean;
  deleted: boolean;
  /** The edited notes and the replies that do not show until `to` approves again. */
  waiting: number[];
  /** Whether an end that the viewer speaks for has yet to approve. */
  awaitsYou: boolean;
}

export type LinkVerb = "approve" | "withdraw" | "delete";

function controlledEnds(
  viewer: Viewer,
  kind: LinkKind,
  link: Link,
): { source: boolean; target: boolean } {
  return {
    source: kind.source.controls(viewer, link.source),
    target: kind.target.controls(viewer, link.target),
  };
}

export function linkView(viewer: Viewer, kind: LinkKind, link: Link, deleted = false): LinkView {
  const mine = controlledEnds(viewer, kind, link);
  const [fromApproved, toApproved] = [link.sourceApproved === 1, link.targetApproved === 1];
  const waiting = kind.waiting?.(viewer.db, link) ?? [];
  return {
    id: link.id,
    kind: kind.name,
    from: kind.source.label(viewer.db, link.source),
    to: kind.target.label(viewer.db, link.target),
    fromPath: kind.source.path(viewer, link.source),
    toPath: kind.target.path(viewer, link.target),
    fromApproved,
    toApproved,
    counts: fromApproved && toApproved && !deleted,
    deleted,
    waiting,
    awaitsYou:
      (mine.source && !fromApproved) || (mine.target && (!toApproved || waiting.length > 0)),
  };
}

/** Makes a link with the caller's ends approved. Proposing one that exists approves those ends. */
export function proposeLink(
  context: Context,
  kinds: LinkKind[],
  given: Offer & { kind: string; from: string; to: string },
): LinkView {
  const { db } = context;
  accountInPerson(context, "make a link");
  requireRole(context, "reader", "make a link");
  const kind = kinds.find(({ name, inverse }) => name === given.kind || inverse === given.kind);
  if (!kind) throw new Refusal("invalid_request", `There is no kind of link called ${given.kind}.`);
  const [from, to] = kind.name === given.kind ? [given.from, given.to] : [given.to, given.from];
  const [source, target] = [kind.source.find(context, from), kind.target.find(context, to)];
  if (kind.source.type === kind.target.type && source === target) {
    throw new Refusal("conflict", "A link needs two different ends.");
  }
  kind.check?.(context, source, target);

  const between = (a: Ref, b: Ref): Link | undefined =>
    linksWhere(db, "kind = ? AND source = ? AND target = ?", kind.name, a, b)[0];
  const existing =
    between(source, target) ?? (kind.inverse === kind.name ? between(target, source) : undefined);
  const points = given.points ?? 0;
  const link: Link = existing ?? {
    id: (db.value<number>("SELECT max(id) FROM links") ?? 0) + 1,
    kind: kind.name,
    source,
    target,
    sourceApproved: kind.source.approves?.(context, source, points) ? 1 : 0,
    targetApproved: kind.target.approves?.(context, target, points) ? 1 : 0,
  };
  const view = save(context, kind, link, "approve", {
    isNew: !existing,
    maySuggest: !existing && kind.maySuggest,
  });
  context.treasury.stakeOnLink(context, link.id, given);
  return view;
}

export function changeLink(
  context: Context,
  kinds: LinkKind[],
  verb: LinkVerb,
  id: number,
  seen?: number,
): LinkView {
  accountInPerson(context, `${verb} a link`);
  // Someone who is banned can still get out of a link.
  if (verb === "approve") requireRole(context, "reader", "approve a link");
  const [link] = linksWhere(context.db, "id = ?", id);
  const kind = kinds.find(({ name }) => name === link?.kind);
  if (!link || !kind) throw new Refusal("not_found", `There is no link ${id}.`);
  return save(context, kind, link, verb, { seen });
}

function save(
  context: Context,
  kind: LinkKind,
  link: Link,
  verb: LinkVerb,
  { isNew, maySuggest, seen }: { isNew?: boolean; maySuggest?: boolean; seen?: number },
): LinkView {
  const mine = controlledEnds(context, kind, link);
  if (!mine.source && !mine.target && !maySuggest) {
    throw new Refusal(
      "forbidden",
      `You cannot ${isNew ? "make" : verb} that link: you speak for neither of its ends.`,
    );
  }
  const approval = verb === "approve" ? 1 : 0;
  const changed: Link = {
    ...link,
    sourceApproved: mine.source ? approval : link.sourceApproved,
    targetApproved: mine.target ? approval : link.targetApproved,
  };
  const deleted = verb === "delete";
  const isSame =
    changed.sourceApproved === link.sourceApproved &&
    changed.targetApproved === link.targetApproved;
  if (isNew || deleted || !isSame)
    context.append(linkSaved, { ...changed, deleted: deleted ? 1 : 0 });
  if (verb === "approve" && mine.target) context.gate.approvesLink(link.id, seen);
  context.gate.settle();
  return linkView(context, kind, changed, deleted);
}

/** For each type of end, SQL that says whether the thing in a column is of interest. */
export type EndFilters = Partial<Record<EndType, (column: string) => string>>;

/** The links with an end that passes its filter, and that the viewer speaks for. */
export function linksToDecide(
  viewer: Viewer,
  kinds: LinkKind[],
  filters: EndFilters,
  values: object,
): LinkView[] {
  const views = kinds.flatMap((kind) => {
    const tests = (["source", "target"] as const).flatMap(
      (side) => filters[kind[side].type]?.(side) ?? [],
    );
    if (tests.length === 0) return [];
    return linksWhere(viewer.db, `kind = :kind AND (${tests.join(" OR ")})`, {
      ...values,
      kind: kind.name,
    })
      .filter((link) => Object.values(controlledEnds(viewer, kind, link)).includes(true))
      .map((link) => linkView(viewer, kind, link));
  });
  return views.sort((a, b) => Number(b.awaitsYou) - Number(a.awaitsYou) || b.id - a.id);
}
