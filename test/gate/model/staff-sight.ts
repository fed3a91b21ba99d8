// What the lists for writers and moderators show to each person, who may be of another group, or of none.
import { canReadPage } from "../../../src/groups/permissions.ts";
import { MARKER } from "./sight.ts";

const VIEWERS = ["anonymous", "mirror", "mia", "wes", "rae", "stu", "mod", "rita", "sam"];

export async function faultsInStaffLists(world, model) {
  const faults = [];
  for (const who of VIEWERS) {
    const lists = {
      inbox: (await world.do(who, "inbox"))?.items,
      "page list": await world.do(who, "page list").then((list) => list && entriesOf(list)),
      "page orphans": (await world.do(who, "page orphans"))?.orphans,
    };
    for (const [name, entries] of Object.entries(lists)) {
      const found = entries ? faultsInList(world, model, who, name, entries) : [];
      faults.push(...found.map((fault) => `In the ${name} of ${who}, ${fault}.`));
    }
  }
  return faults;
}

const entriesOf = ({ pages, rules }) => [...pages, ...rules];

function faultsInList({ site, callers }, model, who, name, entries) {
  if (!model.isStaff(who)) return ["there is an answer for someone who is not staff"];
  const isTheirs = {
    inbox: ({ page }) => model.writesPage(who, page),
    "page orphans": ({ page }) => model.moderatesPage(who, page),
    "page list": ({ page, pattern }) =>
      canReadPage({ db: site.db, caller: callers[who] }, page ?? pattern),
  }[name];
  return entries.flatMap((entry) => {
    const { page, pattern } = entry;
    if (!isTheirs(entry)) return `${page ?? pattern} is not theirs to see`;
    return (JSON.stringify(entry).match(MARKER) ?? []).flatMap((marker) => {
      // A private page's notes are for its own people, whoever has read them.
      const isAtHome = model.factsOf(marker).isInNote && model.isPrivate(page);
      const fault = !isAtHome && model.faultIn({ marker, who });
      return fault ? `${marker} shows, against ${fault}` : [];
    });
  });
}
