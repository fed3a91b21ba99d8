import assert from "node:assert/strict";
import { test } from "node:test";
import { Ajv2020 } from "ajv/dist/2020.js";
import { appWithRoutes } from "../support/routes.ts";
import { cast, requestFor } from "./cast.ts";
import { ACTORS, EXAMPLES } from "./examples.ts";

/** The document leaves its answers open to later fields. Here, one that it does not name is a fault. */
function closed(schema) {
  return JSON.parse(JSON.stringify(schema), (_key, value) =>
    value?.type === "object" && value.properties
      ? { ...value, additionalProperties: false }
      : value,
  );
}

async function siteWithDocument(t) {
  const { site, actors } = await cast(t);
  const { app, routes } = await appWithRoutes(t, site);
  const document = (await app.inject("/openapi.json")).json();
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const fromUrl = new Ajv2020({ strict: false, validateFormats: false, coerceTypes: "array" });
  const validators = new Map();

  function assertFits(value, schema, what) {
    if (!validators.has(schema)) validators.set(schema, ajv.compile(closed(schema)));
    const fits = validators.get(schema);
    assert.ok(fits(value), `${what}: ${ajv.errorsText(fits.errors)} in ${JSON.stringify(value)}`);
  }

  function describedAs({ method = "GET", url }) {
    const matches = (path) => RegExp(`^${path.replace(/\{\w+\}/g, "[^/]+")}(\\?|$)`).test(url);
    const paths = Object.keys(document.paths).filter(matches);
    return paths.map((path) => document.paths[path][method.toLowerCase()]).find(Boolean);
  }

  /** Sends a request, and holds it and its answer to the document. */
  async function check(request) {
    const what = `${request.method ?? "GET"} ${request.url}`;
    const { parameters = [], requestBody, responses } = describedAs(request);
    for (const [name, text] of new URL(request.url, "http://master").searchParams) {
      const { schema } = parameters.find((each) => each.name === name);
      assert.ok(fromUrl.validate(schema, text), `${name} in ${what}`);
    }
    assert.ok(request.payload || !requestBody?.required, `${what} needs no body`);
    const { statusCode, headers, body } = await app.inject(request);
    const { content } =
      statusCode >= 400 ? (responses["4XX"] ?? responses.default) : (responses[statusCode] ?? {});
    const type = headers["content-type"].split(";")[0];
    assert.ok(content?.[type], `${what} answered ${statusCode} with ${type}`);
    assertFits(type === "application/json" ? JSON.parse(body) : body, content[type].schema, what);
    if (request.payload) {
      const sent = requestBody.content[request.headers["content-type"] ?? "application/json"];
      assertFits(request.payload, sent.schema, `The body of ${what}`);
    }
    return statusCode;
  }
  return { actors, routes, document, describedAs, check };
}

test("every request and answer of the examples is as the document says, whoever asks", async (t) => {
  const { actors, check } = await siteWithDocument(t);
  for (const [, route, body] of EXAMPLES.filter(([, route]) => route))
    for (const name of ACTORS) await check(requestFor(route, body, actors[name]));
});

test("so are the answers that are not under /api/v1", async (t) => {
  const { actors, check } = await siteWithDocument(t);
  for (const url of ["/healthz", "/metrics", "/feed.atom", "/bundle.git/wait"])
    assert.equal(await check({ url, headers: actors.owner.token.headers }), 200, url);
  assert.equal(await check({ url: "/metrics" }), 401);
});

test("the document names the fields of every answer of the API", async (t) => {
  const { routes, describedAs } = await siteWithDocument(t);
  for (const route of routes.filter((each) => each.includes(" /api/v1/"))) {
    const [method, path] = route.split(" ");
    const { responses } = describedAs({ method, url: path.replace(/:\w+/g, "1") });
    const { schema } = (responses[201] ?? responses[200]).content["application/json"];
    assert.notDeepEqual(schema.properties ?? {}, {}, route);
  }
});

test("the document says which routes take anonymous readers and mirrors", async (t) => {
  const { describedAs } = await siteWithDocument(t);
  const securityOf = (method, path) => describedAs({ method, url: `/api/v1${path}` }).security;
  assert.deepEqual(securityOf("POST", "/notes"), [{}, { token: [] }, { mirror: [] }]);
  assert.deepEqual(securityOf("POST", "/files"), [{ token: [] }, { mirror: [] }]);
  assert.deepEqual(securityOf("GET", "/queue"), [{ token: [] }]);
});

test("the document says what a field of a URL must be", async (t) => {
  const { describedAs } = await siteWithDocument(t);
  const fieldOf = (path, name) =>
    describedAs({ url: `/api/v1${path}` }).parameters.find((each) => each.name === name)
      .description;
  assert.equal(fieldOf("/notes/1", "id"), "the note's id: a number");
  assert.match(fieldOf("/search", "status"), /one of visible, pending/);
});

test("a body is required only where one of its fields is", async (t) => {
  const { describedAs } = await siteWithDocument(t);
  const bodyOf = (path) => describedAs({ method: "POST", url: `/api/v1${path}` }).requestBody;
  assert.equal(bodyOf("/notes/1/pin").required, false);
  assert.equal(bodyOf("/notes/1/move").required, true);
  assert.equal(bodyOf("/files").required, true);
});
