import { test } from "node:test";
import { differences } from "./session/compare.ts";
import { assertNothingLost, RELEASES } from "./support/stored.ts";
import { narrowings } from "./surface/inputs.ts";
import { readRoutes, routeKey } from "./surface/routes.ts";

const routes = new Map((await readRoutes()).map((route) => [routeKey(route.name), route]));

for (const release of RELEASES) {
  // The pages, the forms and git are not in /openapi.json. The sessions use each of those.
  const described = release.lines("routes").filter(({ inputs }) => inputs);
  const lossesBy = (compare) =>
    described.flatMap((released) => {
      const current = routes.get(routeKey(released.name));
      const changes = current ? compare(released, current) : ["the route is gone"];
      return changes.map((change) => `${released.name}: ${change}`);
    });

  test(`every API route of ${release.name} takes the fields that it took`, () => {
    assertNothingLost(lossesBy((was, is) => narrowings(was.inputs, is.inputs)));
  });

  test(`every API route of ${release.name} promises the statuses and fields that it did`, () => {
    assertNothingLost(lossesBy((was, is) => differences(was.answers, is.answers)));
  });
}
