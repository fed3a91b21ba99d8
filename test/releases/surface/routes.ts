import { serve, succeed } from "../support/command.ts";
import { inScratch } from "../support/files.ts";

/** The names in a path are never sent, so `/notes/{id}` and `/notes/:note` are one route. */
export const routeKey = (route) => route.replace(/\{\w+\}|:\w+/g, "*");

/** Each route in /openapi.json, with its inputs, its statuses and the types in its answers. */
export function readRoutes() {
  return inScratch(async (dir) => {
    await succeed(dir, "init");
    const server = await serve(dir);
    const api = await fetch(`${server.address}/openapi.json`)
      .then((response) => response.json())
      .finally(server.stop);
    return Object.entries(api.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, route]) => ({
        name: `${method.toUpperCase()} ${path}`,
        summary: route.summary,
        inputs: inputsOf(api, route),
        answers: answersOf(api, route),
      })),
    );
  });
}

function inputsOf(api, { parameters = [], requestBody }) {
  return Object.fromEntries([
    ...parameters
      .filter((parameter) => parameter.in !== "path")
      .flatMap(({ name, schema, required, in: place }) =>
        fieldsOf(api, `${place}.${name}`, schema, required),
      ),
    ...fieldsOf(api, "body", schemaOf(requestBody)).slice(1),
  ]);
}

function answersOf(api, { responses }) {
  return Object.fromEntries(
    Object.entries(responses).map(([status, response]) => {
      const fields = fieldsOf(api, "", schemaOf(response)).slice(1);
      return [
        status,
        Object.fromEntries(fields.map(([name, { types }]) => [name.slice(1), types])),
      ];
    }),
  );
}

const schemaOf = (message) => message?.content?.["application/json"]?.schema ?? {};

/** A JSON Schema as a flat list of `[name, input]`, itself first. */
function fieldsOf(api, name, schema, required = false) {
  const forms = formsOf(api, schema);
  const [main = {}] = forms.filter(({ type }) => type !== "null");
  const types = forms.flatMap(({ type }) => type ?? []).sort();
  const limit = (value) => (Math.abs(value) < Number.MAX_SAFE_INTEGER ? value : undefined);
  const facts = {
    types: types.length > 0 ? types : undefined,
    choices: main.enum,
    required: (required && schema.default === undefined) || undefined,
    default: schema.default,
    least: limit(main.minimum ?? main.minLength ?? main.minItems),
    most: limit(main.maximum ?? main.maxLength ?? main.maxItems),
  };
  return [
    [name, JSON.parse(JSON.stringify(facts))],
    ...(main.items ? fieldsOf(api, `${name}.*`, main.items) : []),
    ...Object.entries(main.properties ?? {}).flatMap(([key, inner]) =>
      fieldsOf(api, `${name}.${key}`, inner, main.required?.includes(key)),
    ),
  ];
}

function formsOf(api, schema) {
  if (schema.$ref) return formsOf(api, api.components.schemas[schema.$ref.split("/").at(-1)]);
  return schema.anyOf?.flatMap((form) => formsOf(api, form)) ?? [schema];
}
