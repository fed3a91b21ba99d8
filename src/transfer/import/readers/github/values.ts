import { sha256 } from "../../../../system/digest.ts";
import { isObject } from "../source-fields.ts";

// GraphQL, REST and `gh --json` spell one thing in several ways. These take any of them.

export type Json = Record<string, unknown>;

const BODIES = ["body", "bodyHTML", "body_html", "bodyText", "body_text"];
const DIGEST_LENGTH = 16;
const DELETED_ACCOUNT = "ghost";

/** The first of these fields that holds a text or a number. */
export function textIn(object: unknown, ...names: string[]): string | undefined {
  if (!isObject(object)) return undefined;
  const value = names
    .map((name) => object[name])
    .find((each) => typeof each === "number" || (typeof each === "string" && each !== ""));
  return value === undefined ? undefined : String(value);
}

/** The objects of an array, or of a connection with `nodes` or `edges`. */
export function itemsOf(list: unknown): Json[] {
  if (Array.isArray(list)) return list.filter(isObject);
  if (!isObject(list)) return [];
  if (Array.isArray(list.nodes)) return list.nodes.filter(isObject);
  const edges = Array.isArray(list.edges) ? list.edges.filter(isObject) : [];
  return edges.map(({ node }) => node).filter(isObject);
}

/** REST's `node_id` is GraphQL's `id`, so a post is known again whichever of them exported it. */
export function idOf(post: unknown): string | undefined {
  return textIn(post, "node_id", "id", "databaseId");
}

/** A query may leave the ids out, and replies still have to name their parent. */
export function keyOf(post: Json): string {
  const marks = [loginOf(post), textIn(post, "createdAt", "created_at"), textIn(post, ...BODIES)];
  return idOf(post) ?? sha256(JSON.stringify(marks)).slice(0, DIGEST_LENGTH);
}

export function loginOf(post: Json): string | undefined {
  const login = textIn(post.author ?? post.user, "login", "name") ?? textIn(post, "author", "user");
  return login === DELETED_ACCOUNT ? undefined : login;
}

export function hasBody(post: Json): boolean {
  return BODIES.some((name) => name in post);
}
