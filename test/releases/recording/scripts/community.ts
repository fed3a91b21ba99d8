import { operation, withToken } from "./steps.ts";

const asAda = { as: "ada" };
const asBob = { as: "bob" };
const group = "writers";

const GROUP_STEPS = [
  operation("group add", { name: "staff", pages: ["staff/*"], private: true }),
  operation("group add", {
    name: "team",
    pages: ["team/*"],
    description: "Our *team*",
    parent: ["site"],
    approveRequests: false,
    approveMembers: true,
    approveOthers: false,
  }),
  operation("group set", { group: "team", name: group, description: "Those who write" }),
  operation("group add", { name: "board", delegate: [group] }),
  operation("group role", { group, handle: "bob", role: "moderator" }),
  operation("group wildcard", { group: "staff", role: "reader", wildcard: "@ada + @bob" }),
  withToken("ada", "POST /api/v1/notes", { page: "team/plan", text: "From outside" }),
  operation("group notes", { group, pending: true }),
  operation("group notes", { group: "site", before: 4 }),
  operation("group join", { group }, { ...asAda, keep: { link: "id" } }),
  operation("link list", { group }),
  operation("link approve", { id: "$link" }),
  operation("group show", { group }),
  operation("group show", { group: "staff" }),
  operation("group list"),
  operation("link withdraw", { id: "$link" }, asAda),
  operation("link delete", { id: "$link" }, asAda),
  operation("link add", { from: "bob", kind: "follower", to: "ada" }, asBob),
  operation("link add", { from: "3", kind: "pinned-by", to: "ada" }, asAda),
  operation("link list", {}, asBob),
  operation("following", {}, asBob),
];

const POINT_STEPS = [
  operation("group points", { group, memberLeast: 1, memberMost: 5, price: 0.5, skipAbove: 20 }),
  operation("group points", { group, otherLeast: 2, requestMost: 3, clear: true }),
  operation("user bonus", { handle: "ada", points: 2.5 }),
  operation("award", { target: "group:site", kind: "up", points: 5 }, asAda),
  operation("award", { target: "note:4", kind: "down", points: 1 }, { keep: { opinion: "id" } }),
  operation("withdraw", { id: "$opinion" }),
  operation("award", { target: "ada", kind: "up", points: 2, reason: "Helpful" }),
  operation("ceremony", { ifDue: true }),
  operation("ceremony"),
  operation("points", { target: "ada" }),
  operation("points", { target: "ada", at: "2020-01-01" }),
  // In this group there is one decision, so the draw is not left to chance.
  operation("note approve", { id: 7 }, asBob),
  operation("award", { target: `group:${group}`, kind: "up", points: 3 }),
  operation("meta draw", { group }, { keep: { ticket: "drawn.ticket" } }),
  operation("meta rate", { group, ticket: "$ticket", kind: "up" }),
  operation("meta records", { group }),
];

const ACCOUNT_STEPS = [
  operation("user show", { handle: "ada" }),
  operation("user email", { handle: "bob", email: "bob@example.org" }),
  operation("mail subscribe", { topic: "digest" }, asBob),
  operation("mail unsubscribe", { topic: "rejections" }, asBob),
  operation("mail list", {}, asBob),
  operation("user data", { handle: "ada" }, asAda),
  operation("user sign-ins", { handle: "bob" }, { keep: { signIn: "signIns.0.id" } }),
  operation("user revoke", { handle: "bob", id: "$signIn" }),
  operation("user link", { handle: "bob" }),
];

export const COMMUNITY_STEPS = [...GROUP_STEPS, ...POINT_STEPS, ...ACCOUNT_STEPS];
