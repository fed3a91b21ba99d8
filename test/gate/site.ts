import { ADMIN, newSite } from "../support/master.ts";

/**
 * `staff/*` is private, and `read/*` reviews everything. Mia is a member of staff, Rita moderates
 * `read`, Ben is banned from it, and Ann has only an account.
 */
export async function siteWithGroups(t, settings = {}) {
  const site = await newSite(t, { allowance: 100, ...settings });
  const reviewsAll = { approveMembers: false, approveOthers: false };
  await site.do("group add", { name: "read", pages: ["read/*"], ...reviewsAll });
  await site.do("group add", { name: "staff", pages: ["staff/*"], private: true });
  const person = async (handle, ip, group, role) => {
    const caller = { ...(await site.account(handle)), ip };
    if (group) await site.do("group role", { group, handle, role });
    return caller;
  };
  return {
    ...site,
    ann: await person("ann", "192.0.2.11"),
    ben: await person("ben", "192.0.2.12", "read", "banned"),
    mia: await person("mia", "192.0.2.13", "staff", "member"),
    rita: await person("rita", "192.0.2.14", "read", "moderator"),

    async stateOf(id) {
      const { status, holds } = await site.do("note show", { id });
      return { status, holds };
    },
    /** The texts that the public can read on a page. A placeholder has `null`. */
    textsOn: async (page) => (await site.page(page)).notes.map(({ text }) => text),
    undo: ({ action }, caller = ADMIN) => site.do("undo", { action, yes: true }, caller),
    holdWord: (value) => site.do("policy add", { kind: "word", value, do: "hold", yes: true }),
  };
}

export const VISIBLE = { status: "visible", holds: [] };
export const heldFor = (...holds) => ({ status: "pending", holds });
