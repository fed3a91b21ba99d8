import { routeKey } from "../surface/routes.ts";

/** The commands and routes that no step uses, and the templates that none renders. */
export function unused(steps, { commands, routes, templates }) {
  const typed = steps.flatMap(({ run, serve }) => (serve ? "serve " : `${run?.join(" ")} `));
  const asked = steps.flatMap(({ request }) => request?.replace(/\?.*/, "") ?? []);
  const rendered = steps.flatMap(({ answer }) => answer.parts ?? []);
  const isAsked = ({ name }) => {
    const pattern = new RegExp(`^${routeKey(name).replaceAll("*", "[^/]*")}$`);
    return asked.some((request) => pattern.test(request));
  };
  const isTyped = ({ name }) => name === "" || typed.some((line) => line.startsWith(`${name} `));
  return [
    ...commands.filter((command) => !isTyped(command)).map(({ name }) => name),
    ...routes.filter((route) => !isAsked(route)).map(({ name }) => name),
    ...Object.keys(templates).filter((name) => name.endsWith(".hbs") && !rendered.includes(name)),
  ];
}
