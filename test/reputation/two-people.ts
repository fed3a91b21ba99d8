import { newSite } from "../support/master.ts";

export async function twoPeople(t, settings) {
  const site = await newSite(t, settings);
  const pointsOf = async (target, at) => {
    const { up, meh, down } = await site.do("points", { target, at });
    return { up, meh, down };
  };
  const award = (from, target, kind, points, more) =>
    site.do("award", { target, kind, points, ...more }, from);
  return { site, ada: await site.account("ada"), bob: await site.account("bob"), pointsOf, award };
}
