import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export const WEBHOOK_SECRET = "a secret that protects nothing";

const PROVIDER = {
  "/token": { access_token: "t", token_type: "bearer" },
  "/user": { id: 7, login: "octo" },
  "/emails": [{ email: "ada@example.org", primary: true, verified: true }],
};

/** What the master calls, on loopback: a webhook at /hook, and an OAuth 2.0 provider. */
export async function startNeighbour() {
  const posts = [];
  const server = createServer(async (request, response) => {
    const { url, headers } = request;
    const body = await text(request);
    if (url === "/hook") posts.push({ isSigned: isSigned(headers, body), json: JSON.parse(body) });
    response.setHeader("content-type", "application/json").end(JSON.stringify(PROVIDER[url] ?? {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    posts,
    address: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close(),
  };
}

function isSigned(headers, body) {
  const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
  const signature = createHmac("sha256", WEBHOOK_SECRET).update(signed).digest("base64");
  return headers["webhook-signature"] === `v1,${signature}`;
}
