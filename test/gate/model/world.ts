// The site on which the random steps run, and the people who take them.
import { handleOf } from "../../../src/accounts/account.ts";
import { requireNote } from "../../../src/notes/note.ts";
import { OPERATIONS } from "../../../src/operations/all.ts";
import { Refusal } from "../../../src/refusal.ts";
import { ADMIN, newSite } from "../../support/master.ts";
import { appWithRoutes, headersFor, MIRROR } from "../../support/routes.ts";

export const PAGES = ["open/a", "open/b", "read/a", "read/b", "staff/a", "staff/b", "hr/a"];
export const SPAM_WORD = "pills";

/** `read` reviews everything, and `staff` is private. Each person's roles are by group. */
const PEOPLE = {
  mod: { site: "moderator" },
  rita: { read: "moderator" },
  sam: { staff: "moderator" },
  mia: { staff: "member" },
  ann: {},
  ben: { read: "banned" },
  wes: { site: "writer" },
  rae: { read: "writer" },
  stu: { staff: "writer" },
};

export async function newWorld(t) {
  const settings = { origins: [MIRROR], attachments: "all", flags_to_hide: 1, allowance: 100 };
  const site = await newSite(t, { ...settings, notes_per_hour: 0, protect_bursts: "off" });
  const { app, routes } = await appWithRoutes(t, site);
  const reviewsAll = { approveMembers: false, approveOthers: false };
  await site.do("group add", { name: "read", pages: ["read/*"], ...reviewsAll });
  await site.do("group add", { name: "staff", pages: ["staff/*"], private: true });
  await site.do("policy add", { kind: "word", value: SPAM_WORD, do: "hold", yes: true });

  const callers = { admin: ADMIN, anonymous: { account: null } };
  for (const [handle, roles] of Object.entries(PEOPLE)) {
    callers[handle] = await site.account(handle, "member", `${handle}@example.org`);
    for (const [group, role] of Object.entries(roles))
      await site.do("group role", { group, handle, role });
  }
  callers.mirror = { ...callers.mia, mirror: MIRROR };
  const ipOf = (who) => `192.0.2.${Object.keys(callers).indexOf(who) + 1}`;

  const isErased = (who) =>
    callers[who].account !== null && handleOf(site.db, callers[who].account) === undefined;

  return {
    site,
    app,
    routes,
    callers,
    note: (id) => requireNote(site.db, id),
    /** The ids in a column of the database, which is only used to choose what a step is about. */
    ids: (sql) => site.db.column(sql),

    /** Gives an operation's result, or `undefined` if it was refused. */
    async do(who, name, values) {
      if (!OPERATIONS.some((each) => each.name === name) || isErased(who)) return undefined;
      const caller = { ...callers[who], ip: ipOf(who) };
      return site.do(name, { yes: true, ...values }, caller).catch(unlessRefusal);
    },

    /** The same for a route. A `form` is sent with a cookie, and anything else with a token. */
    async send(who, route, { json, bytes, form, headers = {} }) {
      if (isErased(who)) return undefined;
      const [method, url] = route.split(" ");
      const signIn = form ? "session" : "token";
      const shown =
        who === "anonymous"
          ? { headers: {}, csrf: "" }
          : await headersFor(site, who === "mirror" ? "mirror" : signIn, callers[who]).catch(
              unlessRefusal,
            );
      if (!shown) return undefined;
      const type = bytes && { "content-type": "application/octet-stream" };
      const answer = await app.inject({
        method,
        url,
        remoteAddress: ipOf(who),
        ...(form
          ? await encodeForm({ ...form, csrf: shown.csrf }, { ...shown.headers, ...headers })
          : {
              payload: json ?? bytes,
              headers: { ...shown.headers, ...type, ...headers },
            }),
      });
      if (answer.statusCode >= 500) throw new Error(`${route}: ${site.warnings}`);
      if (answer.statusCode >= 400) return undefined;
      return form ? {} : answer.json();
    },
  };
}

async function encodeForm(fields, headers) {
  const hasFile = Object.values(fields).some((value) => value instanceof File);
  const body = hasFile ? new FormData() : new URLSearchParams();
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  const encoded = new Response(body);
  return {
    payload: Buffer.from(await encoded.arrayBuffer()),
    headers: { ...headers, "content-type": encoded.headers.get("content-type") },
  };
}

function unlessRefusal(error) {
  if (!(error instanceof Refusal)) throw error;
}
